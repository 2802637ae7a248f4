import { ByteBuffer } from '../base/io/byte-buffer.js';
import type { Job } from '../base/job.js';
import { min, type Range } from '../base/range.js';
import { counted, formatOffset } from '../base/text/format.js';
import type { Origin } from '../document/pieces/piece.js';
import { Repeat } from '../document/pieces/repeat.js';
import { Rope } from '../document/rope.js';
import { Spool } from '../storage/sources/spool.js';
import { GAP, type Image } from './image.js';
import { BadLine, type TextInput } from './text-input.js';

const RUN_LIMIT = 250_000;

/** The addresses of lines that follow on from each other and hold the same number of bytes. */
export interface Run extends Range {
  readonly lineLength: number;
}

interface PlacedRun extends Run {
  end: bigint;
  readonly origin: Origin;
  readonly from: bigint;
  readonly firstLine: number;
  lastLine: number;
  /** The lines of a run are evenly spaced, so that the line of any address can be told. */
  lineStep?: number;
}

/** Collects the lines of a file, in any order of address. Their bytes go to a spool, not to memory. */
export class ImageBuilder {
  private readonly placed: PlacedRun[] = [];
  private readonly spool = new Spool();
  private readonly pending = new ByteBuffer((chunk) => this.spool.append(chunk as Uint8Array));
  private spooled = 0;

  constructor(private readonly input: TextInput) {}

  /** In order of address, once built. */
  get runs(): readonly Run[] {
    return this.placed;
  }

  add(address: bigint, bytes: Uint8Array, from: number = 0, to: number = bytes.length): void {
    const length = to - from;
    if (length === 0) return;
    const last = this.placed.at(-1);
    const step = this.input.line - (last?.lastLine ?? 0);
    const followsOn = last?.end === address && last.origin === this.spool && (last.lineStep ?? step) === step;
    if (followsOn && last.lineLength === length) {
      last.end += BigInt(length);
      last.lastLine += step;
      last.lineStep = step;
    } else this.open({ start: address, end: address + BigInt(length) }, length, this.spool, this.spooled);
    this.pending.copy(bytes, from, to);
    this.spooled += length;
  }

  /** Takes the array over. */
  addRepeated(range: Range, row: Uint8Array): void {
    this.open(range, row.length, new Repeat(row), 0);
  }

  /** An address may be given twice, but only with the same byte. */
  async build(job: Job): Promise<Image> {
    this.pending.flush();
    this.placed.sort((a, b) => Number(a.start - b.start));
    const base = this.placed[0]?.start ?? 0n;
    let content = Rope.EMPTY;
    for (const run of this.placed) {
      await job.checkpoint();
      const bytes = Rope.over(run.origin, run.from, run.end - run.start);
      const gap = run.start - base - content.size;
      if (gap < 0n) await this.checkSame(run, bytes.slice(0n, -gap), content.slice(run.start - base), job);
      content = content.concat(Rope.over(GAP, 0n, gap)).concat(bytes.slice(-min(gap, 0n)));
    }
    return { content, base };
  }

  private open(range: Range, lineLength: number, origin: Origin, from: number): void {
    if (this.placed.length === RUN_LIMIT) {
      throw new BadLine(
        `the data is in more than ${counted(RUN_LIMIT, 'separate stretch', 'separate stretches')}`,
      );
    }
    const { line } = this.input;
    const { start, end } = range;
    this.placed.push({ start, end, lineLength, origin, from: BigInt(from), firstLine: line, lastLine: line });
  }

  private async checkSame(run: PlacedRun, bytes: Rope, earlier: Rope, job: Job): Promise<void> {
    let offset = 0n;
    for await (const chunk of bytes.chunks(job)) {
      const other = await earlier.bytes(offset, offset + BigInt(chunk.length));
      const index = chunk.findIndex((byte, at) => byte !== other[at]);
      if (index >= 0) throw this.conflict(run, run.start + offset + BigInt(index));
      offset += BigInt(chunk.length);
    }
  }

  private conflict(run: PlacedRun, address: bigint): Error {
    const rival = this.placed.find(
      (other) => other !== run && other.start <= address && address < other.end,
    )!;
    const [first = 0, second] = [run, rival]
      .map(
        ({ start, lineLength, firstLine, lineStep = 0 }) =>
          firstLine + lineStep * Number((address - start) / BigInt(lineLength)),
      )
      .sort((a, b) => a - b);
    return this.input.error(`overlaps line ${first}, with another byte for ${formatOffset(address)}`, second);
  }
}
