import type { ReactElement, Ref } from 'react';
import type { HexEditorHandle, HexEditorOptions } from './library/types.js';
import { EmbeddedEditor } from './ui/embedded/embedded-editor.js';

export type { ColoredRange, HexEditorHandle } from './library/types.js';

export interface HexEditorProps extends HexEditorOptions {
  readonly ref?: Ref<HexEditorHandle>;
}

/** The whole editor, as a component of your own Ink app. */
export const HexEditor: (props: HexEditorProps) => ReactElement = EmbeddedEditor;
