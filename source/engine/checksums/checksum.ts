// This loads node:zlib, so import it only when a checksum is wanted.
import zlib from 'node:zlib';
import { loadCrypto } from '../base/crypto.cjs';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import type { Algorithm } from './algorithms.js';
import { CRC_MODELS, crcContinuation, type Continuation } from './crc.js';
import { crc64 } from './crc64.js';
import { xxhash } from './xxhash.js';

/** A running checksum. */
export interface Checksum {
  update(bytes: Uint8Array): void;
  /** The result, a number's most significant byte first. Call it once. */
  digest(): Buffer;
}

function numeric(size: number, value: number, next: Continuation): Checksum {
  return {
    update: (bytes) => void (value = bytes.length > 0 ? next(bytes, value) : value),
    digest() {
      const bytes = Buffer.allocUnsafe(size);
      bytes.writeUIntBE(value, 0, size);
      return bytes;
    },
  };
}

const ADLER_MODULUS = 65521;
/** As many bytes as keep both sums below 2^31. */
const ADLER_STRETCH = 3800;

const adler32: Continuation = (bytes, value) => {
  let low = value & 0xffff;
  let high = value >>> 16;
  for (let index = 0; index < bytes.length; low %= ADLER_MODULUS, high %= ADLER_MODULUS) {
    const end = Math.min(bytes.length, index + ADLER_STRETCH);
    for (; index < end; index++) high += low += bytes[index]!;
  }
  return high * 0x10000 + low;
};

function sum(size: number): Checksum {
  let total = 0n;
  return {
    update(bytes) {
      let part = 0;
      for (let index = 0; index < bytes.length; index++) part += bytes[index]!;
      total += BigInt(part);
    },
    digest: () =>
      Buffer.from(
        total
          .toString(16)
          .padStart(16, '0')
          .slice(-2 * size),
        'hex',
      ),
  };
}

/** Turns the sum one bit to the right before each byte is added. `sum -r` has 16 bits of it, FAT 8 and exFAT 32. */
function rotatingSum(width: number): Checksum {
  const mask = 2 ** width - 1;
  return numeric(width / 8, 0, (bytes, value) => {
    for (let index = 0; index < bytes.length; index++)
      value = (((value << (width - 1)) | (value >>> 1)) + bytes[index]!) & mask;
    return value >>> 0;
  });
}

const xor: Continuation = (bytes, value) => {
  for (let index = 0; index < bytes.length; index++) value ^= bytes[index]!;
  return value;
};

/** A CRC goes on from `seed`, if it is given: the checksum of the bytes before. xxHash takes it as its own seed. */
export function createChecksum(algorithm: Algorithm, seed?: number): Checksum {
  switch (algorithm) {
    case 'md5':
    case 'sha1':
    case 'sha256':
    case 'sha512':
      return loadCrypto().createHash(algorithm);
    case 'adler32':
      return numeric(4, 1, adler32);
    case 'sum':
      return sum(8);
    case 'sum8':
    case 'sum16':
    case 'sum32':
      return sum(Number(algorithm.slice(3)) / 8);
    case 'bsd-sum8':
    case 'bsd-sum16':
    case 'bsd-sum32':
      return rotatingSum(Number(algorithm.slice('bsd-sum'.length)));
    case 'xor8':
      return numeric(1, 0, xor);
    case 'crc64-xz':
      return crc64(seed);
    case 'xxh32':
    case 'xxh64':
      return xxhash(algorithm, seed);
    default: {
      const model = CRC_MODELS[algorithm];
      // zlib has it from Node 20.15 on.
      const next = algorithm === 'crc32' && 'crc32' in zlib ? zlib.crc32 : crcContinuation(model);
      const start = seed ?? model.initial ^ model.finalXor;
      return numeric(model.width / 8, (start >>> 0) % 2 ** model.width, next);
    }
  }
}

/** The digests of some content, from one reading of it. */
export async function digestsOf(
  content: Rope,
  algorithms: readonly Algorithm[],
  job: Job,
): Promise<Buffer[]> {
  const checksums = algorithms.map((algorithm) => createChecksum(algorithm));
  for await (const chunk of content.chunks(job)) for (const checksum of checksums) checksum.update(chunk);
  return checksums.map((checksum) => checksum.digest());
}
