import type { Feature } from '../feature.js';

export const compareFeature: Feature = {};
