import { max, min, type Range } from '../../engine/base/range.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import type { Context } from '../core/command.js';
import { isBlank, rowAt } from './rows.js';

export type ByteKind = 'blank' | 'letter' | 'other';

/** The hex pane's word, unless bytes are shown in groups. */
const HEX_WORD = 4n;
const WINDOW = 4096n;

export function kindOfByte(byte: number): ByteKind {
  if (isBlank(byte)) return 'blank';
  return byte >= 0x80 || /\w/.test(String.fromCharCode(byte)) ? 'letter' : 'other';
}

/**
 * Tells where words begin and end. In the text pane they are vim's, and end with the row. In the hex pane they
 * are the groups, or else runs of four bytes from the caret.
 */
export class Words {
  private window = { start: 0n, bytes: new Uint8Array() as Uint8Array };
  private readonly bounds: Range;
  private readonly origin: bigint;
  private readonly hexSize: bigint | undefined;

  /** A big word is all that lies between blanks. */
  constructor(
    private readonly context: Context,
    private readonly areBig: boolean,
  ) {
    const { view, editor, document } = context;
    const group = BigInt(editor.settings.group);
    this.bounds = document.bounds;
    this.origin = group > 1n ? 0n : view.caret;
    if (view.pane === 'hex') this.hexSize = group > 1n ? group : HEX_WORD;
  }

  async kindAt(offset: bigint): Promise<ByteKind> {
    if (offset >= this.bounds.end) return 'blank';
    await this.load(offset);
    if (this.hexSize) return 'letter';
    const kind = kindOfByte(this.window.bytes[Number(offset - this.window.start)]!);
    return this.areBig && kind === 'other' ? 'letter' : kind;
  }

  /** True if a word or a run of blanks ends just before this offset. */
  async breaksAt(offset: bigint): Promise<boolean> {
    if (offset <= this.bounds.start || offset >= this.bounds.end) return true;
    if (this.hexSize) return (offset - this.origin) % this.hexSize === 0n;
    if (offset === this.context.view.rowStart(offset)) return true;
    return (await this.kindAt(offset - 1n)) !== (await this.kindAt(offset));
  }

  /** The nearest first or last byte of a word, beyond `from` in the direction of `step`. */
  async next(edge: 'start' | 'end', from: bigint, step: 1n | -1n): Promise<bigint | undefined> {
    const { start, end } = this.bounds;
    for (let offset = from + step; offset >= start && offset < end; offset += step) {
      if ((await this.kindAt(offset)) === 'blank') continue;
      if (await this.breaksAt(edge === 'start' ? offset : offset + 1n)) return offset;
    }
    return undefined;
  }

  /** The word or the blanks at this offset. */
  async runAt(offset: bigint): Promise<Range> {
    let [start, end] = [offset, offset + 1n];
    while (!(await this.breaksAt(start))) start--;
    while (!(await this.breaksAt(end))) end++;
    return { start, end };
  }

  /** The bytes that are read together reach from the row of `offset` both ways, as scans go both ways. */
  private async load(offset: bigint): Promise<void> {
    const { start, bytes } = this.window;
    if (offset >= start && offset < start + BigInt(bytes.length)) return;
    const { document, view, job } = this.context;
    await job.checkpoint(offset, this.bounds.end);
    const first = max(this.bounds.start, offset - WINDOW);
    const last = min(this.bounds.end, offset + WINDOW);
    if (this.hexSize)
      return void (this.window = { start: first, bytes: new Uint8Array(Number(last - first)) });
    const read = async (range: Range): Promise<void> =>
      void (this.window = {
        start: range.start,
        bytes: await interactiveContent(document.content, job).bytes(range.start, range.end),
      });
    // Bytes further off may be unreadable, as at the edge of a process's mapping.
    await read({ start: first, end: last }).catch(() => read(rowAt(view, offset)));
  }
}
