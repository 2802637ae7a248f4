import type { Processor } from '../../engine/code/processors.js';
import { documentState } from '../../engine/document/owned-state.js';
import { editorState } from '../core/editor-state.js';

export const DISASSEMBLY_PANEL = 'disassembly';

export const disassemblyOf = editorState(() => ({ isShown: false }));

/** What `arch` or `--arch` has said of a document. It overrides a template. */
export const processorOf = documentState<{ chosen?: Processor }>(() => ({}));
