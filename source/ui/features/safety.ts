import type { Feature } from '../feature.js';

export const safetyFeature: Feature = {};
