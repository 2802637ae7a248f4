import type { Feature } from '../feature.js';

export const searchFeature: Feature = {};
