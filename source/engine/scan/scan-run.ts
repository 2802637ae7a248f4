import type { Job } from '../base/job.js';
import type { MaybePromise } from '../base/maybe-promise.js';
import { contains, rangeAt, type Range } from '../base/range.js';
import { NESTING_LIMIT } from '../compression/limits.js';
import type { Rope } from '../document/rope.js';
import { Skipped } from '../search/window-reader.js';
import { SignatureTester } from '../templates/recognise.js';
import { MarkFinder, type Remaining } from './candidates.js';
import { Enclosures } from './enclosures.js';
import { Examiner, type Candidate, type Examined } from './examiner.js';
import type { Confirmed, Find } from './find.js';
import type { Format } from './formats.js';
import type { Candidates } from './gathering.js';
import { packedMembers } from './packed-members.js';
import { PartJob } from './part-job.js';
import type { Remarks } from './remarks.js';
import { cpuMs, fairCost, irregularAmong, WasteBudget } from './waste.js';

export type OnFind = (find: Find) => MaybePromise<void | 'stop'>;

export interface RunOptions {
  readonly depth: number;
  /** Nothing is wanted of what lies in a find but not at this offset. */
  readonly around: bigint | undefined;
  readonly storedSize: bigint;
  readonly remarks: Remarks;
  readonly onFind: OnFind;
}

/** The document, or a decoded stream, while it is being scanned. */
interface Layer {
  readonly content: Rope;
  readonly within: readonly Find[];
  readonly job: Job;
  readonly remaining: Remaining;
  readonly enclosures: Enclosures;
  /** Members of archives that are still to be scanned, the first last. */
  readonly members: Find[];
  /** Where a find that starts at `remaining.start` must end. */
  roomEnd: bigint;
}

const TOO_DEEP = `nesting passes the limit of ${NESTING_LIMIT} levels`;
const TOO_MANY = 'false signatures pass the limit, and not all from here on were examined';

function moveTo(layer: Layer, offset: bigint): void {
  ({ start: layer.remaining.start, end: layer.roomEnd } = layer.enclosures.roomFrom(offset));
}

/** One scan: it goes from candidates to finds, and on into the streams among them. */
export class ScanRun {
  readonly skipped = new Skipped();
  private readonly finder: MarkFinder;
  private readonly examiner: Examiner;
  private readonly waste: WasteBudget;
  /** For the candidates that stand out from a flood, once `waste` is used up. */
  private readonly spare: WasteBudget;
  private readonly flooded = new Set<Format>();
  /** Layers that lie within more streams than this are given up. */
  private deepest = Infinity;

  constructor(
    private readonly formats: readonly Format[],
    private readonly options: RunOptions,
  ) {
    this.finder = new MarkFinder(formats);
    this.examiner = new Examiner(options.storedSize, options.remarks);
    this.waste = new WasteBudget(formats.length);
    this.spare = new WasteBudget(formats.length);
  }

  async scan(content: Rope, starts: Range, within: readonly Find[], job: Job): Promise<void> {
    const enclosures = new Enclosures(content.size);
    const layer: Layer = {
      content,
      within,
      job,
      remaining: { ...starts },
      enclosures,
      members: [],
      roomEnd: content.size,
    };
    let passed = starts.start;
    if (this.isGivenUp(layer)) return;
    for await (const candidates of this.finder.pass(content, layer.remaining, job, this.skipped)) {
      for (const budget of [this.waste, this.spare]) budget.pass(Number(candidates.base - passed));
      passed = candidates.base;
      await this.sift(layer, candidates);
      if (this.isGivenUp(layer)) return;
    }
    await this.scanMembers(layer, content.size);
  }

  private isGivenUp({ within }: Layer): boolean {
    return within.length > this.deepest;
  }

  /** There may be one candidate for every other byte, so those that are passed over must cost next to nothing. */
  private async sift(layer: Layer, { base, keys }: Candidates): Promise<void> {
    const { formats, waste, spare } = this;
    const tester = new SignatureTester(layer.content, base);
    let [previous, from] = [-1, 0];
    let irregular: ReadonlySet<number> | undefined;
    for (const key of keys) {
      const index = key % formats.length;
      const position = (key - index) / formats.length;
      const format = formats[index]!;
      if (key === previous || position < from) continue;
      const isSpared = (): boolean =>
        spare.allows(index) && (irregular ??= irregularAmong(keys, formats.length)).has(key);
      const budget = waste.allows(index) ? waste : isSpared() ? spare : undefined;
      if (!budget && this.flooded.has(format)) continue;
      previous = key;
      const offset = base + BigInt(position);
      if (offset >= layer.roomEnd) moveTo(layer, offset);
      if (offset >= layer.remaining.start) {
        if (budget) await this.consider(layer, index, offset, tester, budget);
        else {
          this.flooded.add(format);
          this.options.remarks.limit({ offset, within: layer.within }, format.name, TOO_MANY);
        }
      }
      if (this.isGivenUp(layer)) return;
      from = Number(layer.remaining.start - base);
    }
  }

  private async consider(
    layer: Layer,
    index: number,
    offset: bigint,
    tester: SignatureTester,
    waste: WasteBudget,
  ): Promise<void> {
    const { content, within, job } = layer;
    const format = this.formats[index]!;
    const roomEnd = layer.enclosures.reachOf(format.name) ?? layer.roomEnd;
    await job.checkpoint();
    const started = cpuMs();
    let examined: Examined | undefined;
    if (await tester.test(format, job, offset, roomEnd)) {
      const candidate: Candidate = { offset, within, content: content.slice(0n, roomEnd) };
      const part = new PartJob(job, format.packing && { from: offset, total: content.size });
      examined = await this.examiner.examine(format, candidate, this.goesInto(within), part);
    }
    const earned = examined
      ? fairCost(examined.size, this.examiner.isPastLimit ? 0n : examined.decodedSize)
      : 0;
    waste.charge(index, cpuMs() - started - earned);
    if (!examined) return;
    const { size, description } = examined;
    const { name, packing, template } = format;
    await this.accept(
      layer,
      { offset, size, format: name, description, template, packing, content, within },
      examined,
    );
  }

  private goesInto(within: readonly Find[]): boolean {
    return within.length < Math.min(this.options.depth, NESTING_LIMIT);
  }

  private async accept(layer: Layer, find: Find, examined: Examined): Promise<void> {
    const { depth, onFind } = this.options;
    try {
      // What is cut short seems to take in the start of what follows. Only a copy of its own header is not believed.
      const outerEnd = layer.enclosures.reachOf(find.format) ?? layer.roomEnd;
      const reach = (format: string): bigint | undefined =>
        examined.isDoubtful || (examined.holds === 'anything' && format !== find.format)
          ? outerEnd
          : undefined;
      layer.enclosures.enter(
        find.offset,
        { size: find.size, holds: this.wantedOf(layer, find, examined) },
        reach,
      );
      moveTo(layer, find.offset + 1n);
      await this.scanMembers(layer, find.offset);
      if (this.isGivenUp(layer)) return;
      if ((await onFind(find)) === 'stop') this.deepest = -1;
      else if (find.within.length >= depth) return;
      else if (find.packing) await this.goInto(layer, find, examined.kept?.content);
      else
        for (const member of (await packedMembers(find, examined.holds, new PartJob(layer.job))).reverse())
          layer.members.push(member);
    } finally {
      examined.kept?.spool.close();
    }
  }

  private async scanMembers(layer: Layer, before: bigint): Promise<void> {
    const { members, within, job } = layer;
    while (members.length > 0 && members.at(-1)!.offset < before && !this.isGivenUp(layer)) {
      const member = members.pop()!;
      if (this.examiner.isPastLimit) continue;
      const format = { name: member.format, packing: member.packing };
      const { kept } =
        (await this.examiner.examine(format, member, this.goesInto(within), new PartJob(job))) ?? {};
      await this.goInto(layer, member, kept?.content).finally(() => kept?.spool.close());
    }
  }

  private async goInto({ job }: Layer, stream: Find, decoded: Rope | undefined): Promise<void> {
    const within = [...stream.within, stream];
    if (within.length > NESTING_LIMIT) {
      // It may hold itself, more than once, so all that is left of the outermost stream is given up.
      this.options.remarks.limit(within[0]!, within[0]!.format, TOO_DEEP);
      this.deepest = 0;
    } else if (decoded) await this.scan(decoded, rangeAt(0n, decoded.size), within, new PartJob(job));
    if (this.deepest === stream.within.length) this.deepest = Infinity;
  }

  private wantedOf({ enclosures }: Layer, find: Find, { holds }: Confirmed): Confirmed['holds'] {
    const { around, remarks } = this.options;
    if (holds.length > 0 && enclosures.depth >= NESTING_LIMIT) {
      remarks.limit(find, find.format, TOO_DEEP);
      return [];
    }
    if (around === undefined) return holds;
    const ranges = holds === 'anything' ? [rangeAt(0n, find.size)] : holds;
    return ranges.filter((range) => contains(range, around - find.offset));
  }
}
