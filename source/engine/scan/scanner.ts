// Finds the files and compressed streams that lie within other bytes.
//
// 1. formats.ts lists what there is to look for, and marks.ts tells which bytes each signature needs.
// 2. candidates.ts finds all those marks in one pass.
// 3. scan-run.ts takes them in order. Where the whole signature holds, examiner.ts parses or decodes the bytes.
import type { Job } from '../base/job.js';
import { intersect, max, type Range } from '../base/range.js';
import { addressesFrom, type AddressMap } from '../document/byte-source.js';
import type { Rope } from '../document/rope.js';
import { unbrokenStretches } from '../search/stretches.js';
import type { TemplateLibrary } from '../templates/library.js';
import type { Find } from './find.js';
import { formatsOf } from './formats.js';
import { Remarks } from './remarks.js';
import { ScanRun, type OnFind } from './scan-run.js';

/** How far before an offset a find that holds it is looked for. */
export const LOOK_BACK = 256n << 20n;

export interface ScanOptions {
  /** How many streams deep to go. */
  readonly depth?: number;
  /** Where a find may start. It may reach to the end of the content. */
  readonly starts?: Range;
  /** Of what lies in a find, only that which may hold this offset is wanted. */
  readonly around?: bigint;
  /** For the warnings. No find spans a place where the addresses leap. */
  readonly addresses?: AddressMap;
  readonly warn: (message: string) => void;
}

/**
 * Gives the finds in order of offset, each stream followed by those within it. Their `content` is valid only during
 * the call. Returns a line for each limit that has left the scan incomplete.
 */
export async function scan(
  content: Rope,
  library: TemplateLibrary,
  {
    depth = 0,
    starts = { start: 0n, end: content.size },
    around,
    addresses = addressesFrom(0n),
    warn,
  }: ScanOptions,
  job: Job,
  onFind: OnFind,
): Promise<string[]> {
  const remarks = new Remarks(warn, addresses);
  const whole = { start: starts.start, end: content.size };
  const storedSize = content.size - starts.start;
  const run = new ScanRun(await formatsOf(library, job, warn), {
    depth,
    around,
    storedSize,
    remarks,
    onFind,
  });
  for (const stretch of unbrokenStretches(addresses, whole, false)) {
    const wanted = intersect(stretch, starts);
    if (wanted) await run.scan(content.slice(0n, stretch.end), wanted, [], job);
  }
  remarks.finish();
  if (run.skipped.first) warn(run.skipped.describe(addresses));
  return [...remarks.limitsMet.values()];
}

/** The finds that hold an offset, outermost first. */
export async function findsAround(
  content: Rope,
  library: TemplateLibrary,
  offset: bigint,
  job: Job,
): Promise<Find[]> {
  const finds: Find[] = [];
  const starts = { start: max(0n, offset - LOOK_BACK), end: offset + 1n };
  await scan(content, library, { starts, around: offset, warn: () => {} }, job, (find) => {
    if (offset < find.offset + find.size) finds.push(find);
  });
  return finds;
}
