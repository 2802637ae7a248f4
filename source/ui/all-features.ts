import { annotationsFeature } from './annotations/feature.js';
import { bookmarksFeature } from './bookmarks/feature.js';
import { cellsFeature } from './cells/feature.js';
import { checksumsFeature } from './checksums/feature.js';
import { clipboardFeature } from './clipboard/feature.js';
import { codeFeature } from './code/feature.js';
import type { Feature } from './core/feature.js';
import { chosenBytesFeature } from './core/panes/chosen-bytes.js';
import { diffFeature } from './diff/feature.js';
import { documentFeature } from './document/feature.js';
import { insideFeature } from './inside/feature.js';
import { inspectorFeature } from './inspector/feature.js';
import { modifyFeature } from './modify/feature.js';
import { overviewFeature } from './overview/feature.js';
import { printFeature } from './print/feature.js';
import { rememberingFeature } from './remembering/feature.js';
import { scanFeature } from './scan/feature.js';
import { screenFeature } from './screen/feature.js';
import { searchFeature } from './search/feature.js';
import { storageFeature } from './storage/feature.js';
import { stringsFeature } from './strings/feature.js';
import { templatesFeature } from './templates/feature.js';
import { vimFeature } from './vim/feature.js';

/** In the order in which their panels and their texts in the info bar appear. */
export const FEATURES: readonly Feature[] = [
  chosenBytesFeature,
  documentFeature,
  screenFeature,
  storageFeature,
  insideFeature,
  rememberingFeature,
  searchFeature,
  modifyFeature,
  clipboardFeature,
  diffFeature,
  cellsFeature,
  bookmarksFeature,
  annotationsFeature,
  stringsFeature,
  scanFeature,
  printFeature,
  templatesFeature,
  codeFeature,
  inspectorFeature,
  checksumsFeature,
  overviewFeature,
  vimFeature,
];
