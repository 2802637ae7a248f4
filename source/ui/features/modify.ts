import type { Feature } from '../feature.js';

export const modifyFeature: Feature = {};
