import type { Job } from '../../engine/base/job.js';
import { type CopyFormat } from '../../engine/clipboard/copy-style.js';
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
