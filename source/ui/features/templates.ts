import type { Feature } from '../feature.js';

export const templatesFeature: Feature = {};
