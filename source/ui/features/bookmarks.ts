import type { Feature } from '../feature.js';

export const bookmarksFeature: Feature = {};
