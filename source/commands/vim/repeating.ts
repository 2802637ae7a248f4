import { HexinkError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { formatSize } from '../../engine/base/text/format.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import { Repeat } from '../../engine/document/pieces/repeat.js';
import { Rope } from '../../engine/document/rope.js';
import type { Editor } from '../core/editor.js';
import { vimOf, type LastChange } from './state.js';

/** Up to this size the bytes are read, so that any number of copies is one piece. */
const PATTERN_LIMIT = 1n << 20n;
const LARGE_COPIES_LIMIT = 1000;

export async function repeated(bytes: Rope, count: number, job: Job): Promise<Rope> {
  if (count === 1 || bytes.size === 0n) return bytes;
  if (bytes.size <= PATTERN_LIMIT)
    return Rope.over(
      new Repeat(await interactiveContent(bytes, job).bytes()),
      0n,
      bytes.size * BigInt(count),
    );
  if (count > LARGE_COPIES_LIMIT)
    throw new HexinkError(
      `more than ${formatSize(PATTERN_LIMIT)} can be put at most ${LARGE_COPIES_LIMIT} times`,
    );
  return Array.from({ length: count }, () => bytes).reduce((all, copy) => all.concat(copy));
}

/** Makes this the change that `.` repeats. A count given to `.` stays for the next time. */
export function noteChange(editor: Editor, count: number | undefined, again: LastChange['again']): void {
  const vim = vimOf(editor);
  if (vim.isRepeating) vim.lastChange!.count = count;
  else vim.lastChange = { count, again };
}
