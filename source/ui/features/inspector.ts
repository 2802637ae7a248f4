import type { Feature } from '../feature.js';

export const inspectorFeature: Feature = {};
