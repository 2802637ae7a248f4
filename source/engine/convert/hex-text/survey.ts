// Finds how a dump is written by reading it in every way at once. Ways that it contradicts drop out, and those
// that are left must agree on its bytes.
import { createHash } from 'node:crypto';
import { BadLine, type TextInput } from '../text-input.js';
import { digitColumns } from './digit-columns.js';
import { OD_NOTATIONS } from './od-columns.js';
import { Offsets, radixesFor, type Radix } from './offsets.js';
import { isOdRow, type ByteOrder, type DumpHints, type Notation, type Row } from './row.js';

/** With one way left after so many rows, the rest need not be read twice. */
const ENOUGH_ROWS = 256;

export interface Layout {
  readonly notation: Notation;
  readonly radix: Radix;
  /** None where nothing tells it, which matters only at a word that differs when turned round. */
  readonly order: ByteOrder | undefined;
}

const hasSingleBytes = ({ body }: Row): boolean => /^\s*(?:0x)?\w\w\b/.test(body);

/** One notation, with each radix of the offsets that still fits it. */
class Trial {
  readonly hash = createHash('sha1');
  readonly orders = new Set<ByteOrder>();
  rows = 0;
  rowsShown = 0;
  /** No radix fits. `offsets` then holds those that lasted longest. */
  skips = false;
  failed = false;
  /** The order that every row so far would usually have. */
  private usual: ByteOrder | undefined;
  private hasWords = false;
  private readonly notation: Notation;

  constructor(
    readonly create: () => Notation,
    public offsets: Offsets[],
  ) {
    this.notation = create();
  }

  get order(): ByteOrder | undefined {
    return this.orders.has('big') ? 'big' : this.orders.has('little') ? 'little' : this.usual;
  }

  take(row: Row | '*'): void {
    if (row === '*') return this.follow((offsets) => offsets.repeat());
    const cells = attempt(() => (row.body ? this.notation(row) : undefined));
    if (cells instanceof BadLine) return void (this.failed = true);
    this.follow((offsets) => offsets.advance(row.offset, cells));
    if (!cells) return;
    this.rows++;
    if (cells.big !== cells.little) {
      this.usual = !this.hasWords || this.usual === cells.usual ? cells.usual : undefined;
      this.hasWords = true;
    }
    if (cells.shown.length > 0) this.rowsShown++;
    if (cells.shown.length === 1) this.orders.add(cells.shown[0]!);
    const blanks = cells.padding?.byte ? cells.padding.length : 0;
    this.hash.update(cells.big.subarray(0, cells.big.length - blanks));
  }

  private follow(step: (offsets: Offsets) => unknown): void {
    if (this.skips) return;
    const left = this.offsets.filter((offsets) => !(attempt(() => step(offsets)) instanceof BadLine));
    if (left.length > 0) this.offsets = left;
    else this.skips = true;
  }
}

function attempt<T>(work: () => T): T | BadLine {
  try {
    return work();
  } catch (error) {
    if (error instanceof BadLine) return error;
    throw error;
  }
}

/** Those with the highest score. */
function best(trials: readonly Trial[], score: (trial: Trial) => number | boolean): Trial[] {
  const highest = Math.max(...trials.map((trial) => Number(score(trial))));
  return trials.filter((trial) => Number(score(trial)) === highest);
}

export class Survey {
  private readonly trials: Trial[];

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
    this.trials = notations.map((create) => new Trial(create, offsets()));
  }

  /** The offsets count the bytes of the rows, in some way of reading both. */
  get addsUp(): boolean {
    return this.trials.some(({ failed, skips }) => !failed && !skips);
  }

  get hasText(): boolean {
    return this.trials.some(({ rowsShown }) => rowsShown > 0);
  }

  get isSettled(): boolean {
    const [trial, rival] = this.trials.filter(({ failed }) => !failed);
    if (!trial) return true;
    if (rival || trial.rows < ENOUGH_ROWS || (trial.offsets.length > 1 && !trial.skips)) return false;
    return trial.orders.has('big') || hasSingleBytes(this.first);
  }

  take(row: Row | '*'): void {
    for (const trial of this.trials) if (!trial.failed) trial.take(row);
  }

  /** Where no way fits, the one that came furthest, so that reading by it names the fault. */
  layout(input: TextInput, line: number): Layout {
    const { hints, trials } = this;
    let left = best(trials, ({ failed, rows }) => (failed ? rows : Infinity));
    left = best(left, ({ skips }) => !skips);
    left = best(left, ({ rowsShown }) => rowsShown);
    // Words in the layout of od are od's.
    if (isOdRow(this.first)) left = best(left, (trial) => trial !== trials[0] || hasSingleBytes(this.first));
    const trial = left[0]!;
    const differ = (values: unknown[]): boolean => !trial.failed && new Set(values).size > 1;
    if (differ(left.map(({ hash }) => hash.digest('hex')))) {
      throw input.error(
        'cannot tell in which radix the values are; make a dump of single bytes in hex',
        line,
      );
    }
    const needsFirst = hints.keepsAddresses && isOdRow(this.first);
    const extents = trial.offsets.map(({ first = 0n, next }) => `${next - first} ${needsFirst && first}`);
    if (!trial.skips && differ(extents)) {
      const advice = hints.from ? 'give --offsets' : 'make a dump with no "*"';
      const radixes = trial.offsets.map(({ radix }) => radix).join(' or ');
      throw input.error(`cannot tell whether the offsets are ${radixes}; ${advice}`, line);
    }
    return { notation: trial.create(), radix: trial.offsets[0]!.radix, order: hints.endian ?? trial.order };
  }
}
