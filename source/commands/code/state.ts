import type { Processor } from '../../engine/code/processors.js';
import { documentState } from '../../engine/document/owned-state.js';

/** What `arch` or `--arch` has said of a document. It overrides a template. */
export const processorOf = documentState<{ chosen?: Processor }>(() => ({}));
