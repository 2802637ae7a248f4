import { editorState } from '../core/editor-state.js';

/** The panel. Its toggles do not reach `inspect`, so that a script means the same wherever it runs. */
export const inspectorOf = editorState<{ shown: boolean; littleEndian: boolean; hex: boolean }>(() => ({
  shown: false,
  littleEndian: true,
  hex: false,
}));
