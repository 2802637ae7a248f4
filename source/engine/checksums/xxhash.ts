// XXH32 and XXH64. Four lanes take a stripe of four words at a step, and what is left is mixed in at the end.
import type { Checksum } from './checksum.js';
import { kernelLoop, type Loop } from './wide-loops.js';

type Five = readonly [bigint, bigint, bigint, bigint, bigint];

/** Words may be given with more bits than they have: only the low ones count. */
interface Variant {
  readonly wordSize: 4 | 8;
  readonly primes: Five;
  round(lane: bigint, word: bigint): bigint;
  merge(sum: bigint, lane: bigint): bigint;
  finish(hash: bigint, rest: Buffer): bigint;
}

const LANE_ROTATIONS = [1n, 7n, 12n, 18n];

function rotate(value: bigint, count: bigint, width: number): bigint {
  const word = BigInt.asUintN(width, value);
  return (word << count) | (word >> (BigInt(width) - count));
}

function scatter(value: bigint, count: bigint, width: number): bigint {
  const word = BigInt.asUintN(width, value);
  return word ^ (word >> count);
}

const wordAt = (bytes: Buffer, at: number, size: number): bigint =>
  size === 8 ? bytes.readBigUInt64LE(at) : BigInt(bytes.readUInt32LE(at));

function putWord(bytes: Buffer, at: number, size: number, word: bigint): void {
  if (size === 8) bytes.writeBigUInt64LE(BigInt.asUintN(64, word), at);
  else bytes.writeUInt32LE(Number(BigInt.asUintN(32, word)), at);
}

const XXH32: Variant = {
  wordSize: 4,
  primes: [0x9e3779b1n, 0x85ebca77n, 0xc2b2ae3dn, 0x27d4eb2fn, 0x165667b1n],
  round: (lane, word) => rotate(lane + word * XXH32.primes[1], 13n, 32) * XXH32.primes[0],
  merge: (sum) => sum,
  finish(hash, rest) {
    const [p1, p2, p3, p4, p5] = XXH32.primes;
    let at = 0;
    for (; at + 4 <= rest.length; at += 4) hash = rotate(hash + wordAt(rest, at, 4) * p3, 17n, 32) * p4;
    for (; at < rest.length; at++) hash = rotate(hash + BigInt(rest[at]!) * p5, 11n, 32) * p1;
    return scatter(scatter(scatter(hash, 15n, 32) * p2, 13n, 32) * p3, 16n, 32);
  },
};

const XXH64: Variant = {
  wordSize: 8,
  primes: [
    0x9e3779b185ebca87n,
    0xc2b2ae3d27d4eb4fn,
    0x165667b19e3779f9n,
    0x85ebca77c2b2ae63n,
    0x27d4eb2f165667c5n,
  ],
  round: (lane, word) => rotate(lane + word * XXH64.primes[1], 31n, 64) * XXH64.primes[0],
  merge: (sum, lane) => (sum ^ XXH64.round(0n, lane)) * XXH64.primes[0] + XXH64.primes[3],
  finish(hash, rest) {
    const [p1, p2, p3, p4, p5] = XXH64.primes;
    let at = 0;
    for (; at + 8 <= rest.length; at += 8)
      hash = rotate(hash ^ XXH64.round(0n, wordAt(rest, at, 8)), 27n, 64) * p1 + p4;
    for (; at + 4 <= rest.length; at += 4)
      hash = rotate(hash ^ (wordAt(rest, at, 4) * p1), 23n, 64) * p2 + p3;
    for (; at < rest.length; at++) hash = rotate(hash ^ (BigInt(rest[at]!) * p5), 11n, 64) * p1;
    return scatter(scatter(scatter(hash, 33n, 64) * p2, 29n, 64) * p3, 32n, 64);
  },
};

function plainLoop(variant: Variant): Loop {
  const size = variant.wordSize;
  return (state, bytes) => {
    for (let at = 0; at < bytes.length; at += size) {
      const lane = at % state.length;
      putWord(state, lane, size, variant.round(wordAt(state, lane, size), wordAt(bytes, at, size)));
    }
  };
}

export function xxhash(name: 'xxh32' | 'xxh64', seed: number = 0): Checksum {
  const variant = name === 'xxh32' ? XXH32 : XXH64;
  const size = variant.wordSize;
  const [p1, p2, , , p5] = variant.primes;
  const loop = kernelLoop(name) ?? plainLoop(variant);
  const state = Buffer.alloc(4 * size);
  [p1 + p2, p2, 0n, -p1].forEach((start, lane) => putWord(state, lane * size, size, BigInt(seed) + start));
  const stripe = Buffer.alloc(state.length);
  let total = 0;
  const converge = (): bigint => {
    const lanes = LANE_ROTATIONS.map((_, lane) => wordAt(state, lane * size, size));
    const sum = lanes.reduce((all, lane, index) => all + rotate(lane, LANE_ROTATIONS[index]!, 8 * size), 0n);
    return lanes.reduce((all, lane) => variant.merge(all, lane), sum);
  };
  return {
    update(given) {
      let bytes = Buffer.from(given.buffer, given.byteOffset, given.length);
      const held = total % stripe.length;
      total += bytes.length;
      if (held > 0) {
        const taken = bytes.copy(stripe, held);
        if (held + taken < stripe.length) return;
        loop(state, stripe);
        bytes = bytes.subarray(taken);
      }
      const whole = bytes.length - (bytes.length % stripe.length);
      loop(state, bytes.subarray(0, whole));
      bytes.copy(stripe, 0, whole);
    },
    digest() {
      const start = total < stripe.length ? BigInt(seed) + p5 : converge();
      const result = Buffer.alloc(size);
      putWord(
        result,
        0,
        size,
        variant.finish(start + BigInt(total), stripe.subarray(0, total % stripe.length)),
      );
      return result.reverse();
    },
  };
}
