import type { Range } from '../../base/range.js';
import { formatOffset, quoted } from '../../base/text/format.js';
import { BadLine } from '../text-input.js';
import { isOdRow, type Cells, type DumpHints, type Row } from './row.js';

const RADIXES = {
  hex: { prefix: '0x', digits: /^/ },
  dec: { prefix: '', digits: /^\d+$/ },
  oct: { prefix: '0o', digits: /^[0-7]+$/ },
};

export type Radix = keyof typeof RADIXES;

/** The radixes that the offsets may have, judging by the tools that print such a first row. */
export function radixesFor(first: Row, hints: DumpHints): Radix[] {
  if (hints.offsets) return [hints.offsets];
  if (isOdRow(first)) return first.offset.length === 7 ? ['hex', 'dec', 'oct'] : ['hex'];
  const isCanonical = !first.hasColon && / \|.*\|$/s.test(first.body);
  return first.isPrefixed || first.offset.length < 8 || isCanonical ? ['hex'] : ['hex', 'dec'];
}

/** Follows the offsets of a dump in one radix, and checks them against the lengths of its rows. */
export class Offsets {
  first: bigint | undefined;
  /** Of the end of the rows so far. */
  next = 0n;
  /** The last line gave the offset of the end. */
  hasEnded = false;
  private previous: Cells | undefined;
  private isRepeating = false;

  constructor(
    readonly radix: Radix,
    private readonly maySkip: boolean,
  ) {}

  repeat(): void {
    if (!this.previous) throw new BadLine('there is no row for "*" to repeat');
    this.isRepeating = true;
  }

  /**
   * Returns the range between the last row and this one; `isRepeat` if a `*` fills it. A line without `cells`
   * gives the end offset.
   */
  advance(offset: string | undefined, cells: Cells | undefined): Range & { isRepeat: boolean } {
    const { next, previous, isRepeating, maySkip } = this;
    const address = offset === undefined ? next : this.parse(offset);
    const step = address - next;
    const isRepeat = isRepeating && step > 0n;
    const isInPadding = !cells && step < 0n && -step <= (previous?.padding?.length ?? 0);
    const fits = isRepeating ? isRepeat && step % BigInt(previous!.big.length) === 0n : step === 0n;
    if (this.first !== undefined && !fits && !isInPadding && !(maySkip && (cells || isRepeat || !previous))) {
      const [at, expected] = [formatOffset(address), formatOffset(next)];
      throw new BadLine(
        cells
          ? `this row is at ${at}, but the rows before it end at ${expected}`
          : `the dump ends at ${at}, but its rows end at ${expected}`,
      );
    }
    this.first ??= address;
    this.next = address + BigInt(cells?.big.length ?? 0);
    [this.previous, this.isRepeating, this.hasEnded] = [cells, false, !cells];
    return { start: next, end: address, isRepeat };
  }

  private parse(offset: string): bigint {
    const { prefix, digits } = RADIXES[this.radix];
    if (!digits.test(offset)) throw new BadLine(`${quoted(offset)} is not an offset like those before it`);
    return BigInt(prefix + offset);
  }
}
