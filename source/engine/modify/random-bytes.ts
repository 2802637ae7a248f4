import { MAX_SIZE } from '../base/range.js';
import type { Origin, Recipe } from '../document/pieces/piece.js';
import { loadCrypto } from '../base/crypto.cjs';
import { mersenneTwister } from './mersenne-twister.js';

export type Generator = 'random' | 'random-fast';

const BLOCK = 64 * 1024;

const wordsOf = (value: bigint): number[] => [Number(value & 0xffffffffn), Number(value >> 32n)];

function bigEndian128(value: bigint): Buffer {
  const bytes = Buffer.alloc(16);
  bytes.writeBigUInt64BE(value, 8);
  return bytes;
}

/** Each fills a block from the seed and the block's number alone. What they make must never change. */
const GENERATORS: Record<Generator, (seed: bigint, number: bigint, block: Uint8Array) => void> = {
  random: (seed, number, block) => mersenneTwister([...wordsOf(seed), ...wordsOf(number)], block),
  'random-fast'(seed, number, block) {
    const counter = bigEndian128(number * BigInt(BLOCK / 16));
    block.set(loadCrypto().createCipheriv('aes-128-ctr', bigEndian128(seed), counter).update(block.fill(0)));
  },
};

let scratch: Uint8Array | undefined;

/** Random bytes without end, which read back the same from any offset. */
export class RandomBytes implements Origin {
  readonly size = MAX_SIZE;

  constructor(
    private readonly generator: Generator,
    private readonly seed: bigint,
  ) {}

  read(offset: bigint, target: Uint8Array): void {
    const block = (scratch ??= new Uint8Array(BLOCK));
    let from = Number(offset % BigInt(BLOCK));
    for (let done = 0, number = offset / BigInt(BLOCK); done < target.length; number++, from = 0) {
      const to = Math.min(BLOCK, from + target.length - done);
      GENERATORS[this.generator](this.seed, number, block.subarray(0, (to + 3) & ~3));
      target.set(block.subarray(from, to), done);
      done += to - from;
    }
  }

  recipe(): Recipe {
    const settings = { generator: this.generator, seed: String(this.seed) };
    return { kind: 'random', settings, blobs: [], inputs: [] };
  }

  static revive({ settings }: Recipe): RandomBytes {
    return new RandomBytes(settings.generator as Generator, BigInt(settings.seed!));
  }
}
