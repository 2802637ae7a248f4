import type { Feature } from './core/feature.js';
import { annotationsFeature } from './annotations/feature.js';
import { bookmarksFeature } from './bookmarks/feature.js';
import { compareFeature } from './diff/feature.js';
import { coreFeature } from './screen/feature.js';
import { inspectorFeature } from './inspector/feature.js';
import { modifyFeature } from './modify/feature.js';
import { safetyFeature } from './storage/feature.js';
import { searchFeature } from './search/feature.js';
import { sourcesFeature } from './storage/sources-feature.js';
import { templatesFeature } from './templates/feature.js';
import { toolsFeature } from './overview/feature.js';

/** In the order in which their panels and their texts in the info bar appear. */
export const FEATURES: readonly Feature[] = [
  coreFeature,
  safetyFeature,
  sourcesFeature,
  searchFeature,
  modifyFeature,
  compareFeature,
  bookmarksFeature,
  annotationsFeature,
  templatesFeature,
  inspectorFeature,
  toolsFeature,
];
