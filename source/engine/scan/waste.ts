const FREE_MS = 2000;
const MS_A_BYTE = 50 / 2 ** 20;
/** A large stream that breaks near its end takes long, and is no sign of a flood. Each format is allowed a few. */
const LONG_MS = 100;
const FREE_LONG_FAILURES = 4;

/** The processor time that this program has used. Unlike the clock, it stands still while others run. */
export function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** How many milliseconds a find may take before the rest counts as waste. */
export const fairCost = (size: bigint, decodedSize: bigint = 0n): number =>
  5 + Number(size) / 1000 + Number(decodedSize) / 10_000;

/**
 * Keeps the time that goes on false candidates in proportion to the bytes that have been passed. Once it is used up,
 * each format still has an even share, so that a flood of one signature hides no other format.
 */
export class WasteBudget {
  private allowance = FREE_MS;
  private total = 0;
  private readonly spent: Float64Array;
  private readonly longFailures: Uint32Array;

  constructor(formats: number) {
    this.spent = new Float64Array(formats);
    this.longFailures = new Uint32Array(formats);
  }

  pass(bytes: number): void {
    this.allowance += bytes * MS_A_BYTE;
  }

  allows(format: number): boolean {
    return this.total < this.allowance || this.spent[format]! * this.spent.length < this.allowance;
  }

  charge(format: number, ms: number): void {
    if (ms <= 0 || (ms > LONG_MS && this.longFailures[format]!++ < FREE_LONG_FAILURES)) return;
    this.total += ms;
    this.spent[format]! += ms;
  }
}

/**
 * The candidates from which the next of their format is at another distance than the last was. A flood repeats itself,
 * so a real file after it is one of these. A key is `position * formats + format`.
 */
export function irregularAmong(keys: Float64Array, formats: number): Set<number> {
  const irregular = new Set<number>();
  const [lasts, gaps] = [new Float64Array(formats).fill(-1), new Float64Array(formats)];
  for (const key of keys) {
    const format = key % formats;
    const last = lasts[format]!;
    if (key === last) continue;
    if (last >= 0 && key - last !== gaps[format]) irregular.add(last);
    gaps[format] = key - last;
    lasts[format] = key;
  }
  for (const last of lasts) irregular.add(last);
  return irregular;
}
