import type { Feature } from '../feature.js';

export const annotationsFeature: Feature = {};
