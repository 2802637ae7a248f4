import type { Feature } from '../feature.js';

export const toolsFeature: Feature = {};
