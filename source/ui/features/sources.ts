import type { Feature } from '../feature.js';

export const sourcesFeature: Feature = {};
