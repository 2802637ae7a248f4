import type { Feature } from '../feature.js';
import { annotationsFeature } from './annotations.js';
import { bookmarksFeature } from './bookmarks.js';
import { compareFeature } from './compare.js';
import { coreFeature } from './core.js';
import { inspectorFeature } from './inspector.js';
import { modifyFeature } from './modify.js';
import { safetyFeature } from './safety.js';
import { searchFeature } from './search.js';
import { sourcesFeature } from './sources.js';
import { templatesFeature } from './templates.js';
import { toolsFeature } from './tools.js';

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
