// Finds how a dump is written by trying every notation and radix at once. Candidates that a row contradicts drop
// out, and those that are left must agree on the bytes.
import { createHash } from 'node:crypto';
import { BadLine, type TextInput } from '../text-input.js';
import { digitColumns } from './digit-columns.js';
import { OD_NOTATIONS } from './od-columns.js';
import { Offsets, radixesFor, type Radix } from './offsets.js';
import { isOdRow, type ByteOrder, type DumpHints, type Notation, type Row } from './row.js';

/** With one candidate left after this many rows, detection stops early. */
const ENOUGH_ROWS = 256;

export interface Layout {
  readonly notation: Notation;
  readonly radix: Radix;
  /** None where nothing tells it, which matters only at a word that differs when turned round. */
  readonly order: ByteOrder | undefined;
}

const hasSingleBytes = ({ body }: Row): boolean => /^\s*(?:0x)?\w\w\b/.test(body);

/** One notation, with each radix of the offsets that still fits it. */
class Candidate {
  readonly hash = createHash('sha1');
  readonly orders = new Set<ByteOrder>();
  rows = 0;
  rowsMatchingText = 0;
  /** No radix fits. `offsets` then holds those that lasted longest. */
  skips = false;
  failed = false;
  /** The order that every row so far would usually have. */
  private usualOrder: ByteOrder | undefined;
  private hasWords = false;
  private readonly notation: Notation;

  constructor(
    readonly create: () => Notation,
    public offsets: Offsets[],
  ) {
    this.notation = create();
  }

  get order(): ByteOrder | undefined {
    return this.orders.has('big') ? 'big' : this.orders.has('little') ? 'little' : this.usualOrder;
  }

  take(row: Row | '*'): void {
    if (row === '*') return this.follow((offsets) => offsets.repeat());
    const cells = orBadLine(() => (row.body ? this.notation(row) : undefined));
    if (cells instanceof BadLine) return void (this.failed = true);
    this.follow((offsets) => offsets.advance(row.offset, cells));
    if (!cells) return;
    this.rows++;
    if (cells.big !== cells.little) {
      this.usualOrder = !this.hasWords || this.usualOrder === cells.usualOrder ? cells.usualOrder : undefined;
      this.hasWords = true;
    }
    if (cells.textOrders.length > 0) this.rowsMatchingText++;
    if (cells.textOrders.length === 1) this.orders.add(cells.textOrders[0]!);
    const blanks = cells.padding?.byte ? cells.padding.length : 0;
    this.hash.update(cells.big.subarray(0, cells.big.length - blanks));
  }

  private follow(step: (offsets: Offsets) => unknown): void {
    if (this.skips) return;
    const left = this.offsets.filter((offsets) => !(orBadLine(() => step(offsets)) instanceof BadLine));
    if (left.length > 0) this.offsets = left;
    else this.skips = true;
  }
}

function orBadLine<T>(work: () => T): T | BadLine {
  try {
    return work();
  } catch (error) {
    if (error instanceof BadLine) return error;
    throw error;
  }
}

/** Those with the highest score. */
function best(
  candidates: readonly Candidate[],
  score: (candidate: Candidate) => number | boolean,
): Candidate[] {
  const highest = Math.max(...candidates.map((candidate) => Number(score(candidate))));
  return candidates.filter((candidate) => Number(score(candidate)) === highest);
}

export class LayoutDetector {
  private readonly candidates: Candidate[];

  constructor(
    private readonly first: Row,
    private readonly hints: DumpHints,
  ) {
    const notations = [
      () => digitColumns('hex', hints),
      ...(first.hasColon ? [() => digitColumns('binary', hints)] : []),
      ...(isOdRow(first) ? OD_NOTATIONS.map((notation) => () => notation) : []),
    ];
    const offsets = (): Offsets[] => radixesFor(first, hints).map((radix) => new Offsets(radix, false));
    this.candidates = notations.map((create) => new Candidate(create, offsets()));
  }

  /** The offsets count the bytes of the rows, in some way of reading both. */
  get offsetsMatchLengths(): boolean {
    return this.candidates.some(({ failed, skips }) => !failed && !skips);
  }

  get hasText(): boolean {
    return this.candidates.some(({ rowsMatchingText }) => rowsMatchingText > 0);
  }

  get isDecided(): boolean {
    const [candidate, rival] = this.candidates.filter(({ failed }) => !failed);
    if (!candidate) return true;
    if (rival || candidate.rows < ENOUGH_ROWS || (candidate.offsets.length > 1 && !candidate.skips))
      return false;
    return candidate.orders.has('big') || hasSingleBytes(this.first);
  }

  take(row: Row | '*'): void {
    for (const candidate of this.candidates) if (!candidate.failed) candidate.take(row);
  }

  /**
   * The layout that fits. If none does, the one that read the most rows, so that reading with it reports the
   * right line.
   */
  layout(input: TextInput, line: number): Layout {
    const { hints, candidates } = this;
    let left = best(candidates, ({ failed, rows }) => (failed ? rows : Infinity));
    left = best(left, ({ skips }) => !skips);
    left = best(left, ({ rowsMatchingText }) => rowsMatchingText);
    // In rows laid out like od's, prefer od's notations to plain hex digits.
    if (isOdRow(this.first))
      left = best(left, (candidate) => candidate !== candidates[0] || hasSingleBytes(this.first));
    const candidate = left[0]!;
    const differ = (values: unknown[]): boolean => !candidate.failed && new Set(values).size > 1;
    if (differ(left.map(({ hash }) => hash.digest('hex')))) {
      throw input.error(
        'cannot tell in which radix the values are; make a dump of single bytes in hex',
        line,
      );
    }
    const needsFirst = hints.keepsAddresses && isOdRow(this.first);
    const extents = candidate.offsets.map(({ first = 0n, next }) => `${next - first} ${needsFirst && first}`);
    if (!candidate.skips && differ(extents)) {
      const advice = hints.from ? 'give --offsets' : 'make a dump with no "*"';
      const radixes = candidate.offsets.map(({ radix }) => radix).join(' or ');
      throw input.error(`cannot tell whether the offsets are ${radixes}; ${advice}`, line);
    }
    return {
      notation: candidate.create(),
      radix: candidate.offsets[0]!.radix,
      order: hints.endian ?? candidate.order,
    };
  }
}
