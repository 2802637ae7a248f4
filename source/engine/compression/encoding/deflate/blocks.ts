// Finds where the blocks of a sound DEFLATE stream lie, which node:zlib does not tell.
import type { Job } from '../../../base/job.js';
import type { Rope } from '../../../document/rope.js';
import { DamagedStream } from '../../decoder.js';
import {
  codesOf,
  DISTANCES,
  END_OF_BLOCK,
  FIRST_LENGTH,
  FIRST_RUN,
  FIXED,
  FIXED_CODES,
  HEADER_ORDER,
  LENGTHS,
  RUNS,
  STORED,
} from './codes.js';

const CHUNK = 64 * 1024;
/** More bytes than the header of a block can take. */
const AHEAD = 1024;

export interface Block {
  readonly kind: number;
  /** In bits. */
  readonly start: number;
  readonly end: number;
  /** How many bytes it holds. */
  readonly size: number;
}

/** For each value of the next bits: 16 times the symbol, and the length of its code. */
function tableOf(lengths: readonly number[]): Uint16Array {
  const table = new Uint16Array(1 << Math.max(...lengths));
  codesOf(lengths).forEach((code, symbol) => {
    const length = lengths[symbol]!;
    for (let at = code; length > 0 && at < table.length; at += 1 << length) table[at] = 16 * symbol + length;
  });
  return table;
}

type Tables = readonly [literals: Uint16Array, distances: Uint16Array];

const FIXED_TABLES: Tables = [tableOf(FIXED_CODES.literals), tableOf(FIXED_CODES.distances)];

class BitReader {
  /** How many bytes the block has given so far. */
  size = 0;
  private readonly view = new DataView(new ArrayBuffer(CHUNK + AHEAD));
  private firstByte = -CHUNK;
  private at = 8 * CHUNK;

  get position(): number {
    return 8 * this.firstByte + this.at;
  }

  get isLow(): boolean {
    return this.at >= 8 * CHUNK;
  }

  async refill(stream: Rope, job: Job): Promise<void> {
    this.firstByte += this.at >> 3;
    this.at &= 7;
    if (this.firstByte >= stream.size) throw new DamagedStream('unexpected end of file', stream.size);
    await job.checkpoint(this.firstByte, stream.size);
    new Uint8Array(this.view.buffer).set(
      await stream.bytes(BigInt(this.firstByte), BigInt(this.firstByte + CHUNK + AHEAD)),
    );
  }

  read(count: number): number {
    const value = this.peek() & ((1 << count) - 1);
    this.at += count;
    return value;
  }

  skipStored(): void {
    this.read(-this.at & 7);
    this.size = this.read(16);
    this.at += 16 + 8 * this.size;
  }

  readTables(): Tables {
    const [literals, distances] = [FIRST_LENGTH + this.read(5), 1 + this.read(5)];
    const headerLengths = HEADER_ORDER.map(() => 0);
    for (const symbol of HEADER_ORDER.slice(0, 4 + this.read(4))) headerLengths[symbol] = this.read(3);
    const table = tableOf(headerLengths);
    const lengths: number[] = [];
    while (lengths.length < literals + distances) {
      const symbol = this.symbol(table);
      const run = RUNS[symbol - FIRST_RUN];
      if (!run) lengths.push(symbol);
      else
        lengths.push(
          ...Array<number>(run.least + this.read(run.extraBits)).fill(
            symbol === FIRST_RUN ? lengths.at(-1)! : 0,
          ),
        );
    }
    return [tableOf(lengths.slice(0, literals)), tableOf(lengths.slice(literals))];
  }

  /** True at the end of the block, and false when it runs low. */
  skipSymbols([literals, distances]: Tables): boolean {
    while (!this.isLow) {
      const symbol = this.symbol(literals);
      if (symbol === END_OF_BLOCK) return true;
      if (symbol < END_OF_BLOCK) this.size++;
      else {
        this.size +=
          LENGTHS.bases[symbol - FIRST_LENGTH]! + this.read(LENGTHS.extraBits[symbol - FIRST_LENGTH]!);
        this.read(DISTANCES.extraBits[this.symbol(distances)]!);
      }
    }
    return false;
  }

  private peek(): number {
    return this.view.getInt32(this.at >> 3, true) >> (this.at & 7);
  }

  private symbol(table: Uint16Array): number {
    const entry = table[this.peek() & (table.length - 1)]!;
    if (entry === 0) throw new DamagedStream('invalid code', Math.floor(this.position / 8));
    this.at += entry & 15;
    return entry >> 4;
  }
}

/** The last block, and each before it that is not empty. */
export async function* blocksOf(stream: Rope, job: Job): AsyncGenerator<Block> {
  const reader = new BitReader();
  for (let isLast = 0; !isLast;) {
    if (reader.isLow) await reader.refill(stream, job);
    const start = reader.position;
    isLast = reader.read(1);
    const kind = reader.read(2);
    reader.size = 0;
    if (kind === STORED) reader.skipStored();
    else {
      const tables = kind === FIXED ? FIXED_TABLES : reader.readTables();
      while (!reader.skipSymbols(tables)) await reader.refill(stream, job);
    }
    if (isLast || reader.size > 0) yield { kind, start, end: reader.position, size: reader.size };
  }
}
