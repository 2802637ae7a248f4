import type { Job } from '../../engine/base/job.js';
import { type CopyFormat } from '../../engine/clipboard/copy-style.js';
import type { Multiplexer } from '../../engine/clipboard/terminal-clipboard.js';
import type { Rope } from '../../engine/document/rope.js';
import type { Block, Selection } from '../../engine/document/selection.js';
import { editorState } from '../core/editor-state.js';

/** The last copy as text, which is what the clipboard of the person's own machine holds. */
export interface CopiedText {
  readonly format: CopyFormat | 'offset';
  /** Its format, once it has proved too large for the terminal: the one to offer for a file. */
  tooLarge?: CopyFormat;
  /** Undefined if it takes more than `limit` bytes. */
  within(limit: number, job: Job): Promise<string | undefined>;
}

export const lastCopy = editorState<{ text?: CopiedText }>(() => ({}));

/** What the editor's own terminal adds, which an embedded editor lacks. */
export const terminalLink = editorState<{
  /** Asks what stands in the way. Undefined if no answer comes. */
  identify?: () => Promise<Multiplexer | undefined>;
}>(() => ({}));

export interface BlockShape extends Pick<Block, 'columns' | 'rows' | 'stride'> {
  /** Its rows were those of the screen, so it takes the width of the view that it is pasted into. */
  readonly followsWidth: boolean;
}

const shapes = new WeakMap<Rope, BlockShape>();

/** Records that `bytes` are this selection's, so that a rectangle of several rows pastes as one. */
export function recordShape(bytes: Rope, selection: Selection | undefined, viewColumns?: number): Rope {
  if (selection?.kind === 'block' && selection.rows > 1n)
    shapes.set(bytes, { ...selection, followsWidth: Number(selection.stride) === viewColumns });
  return bytes;
}

/** Undefined unless this very rope was copied from a rectangle. */
export function shapeOf(bytes: Rope): BlockShape | undefined {
  return shapes.get(bytes);
}
