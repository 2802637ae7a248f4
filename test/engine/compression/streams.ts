// Content, real compressors and damage for the tests of the decoders and of their templates.
import { execFileSync, spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { Job } from '../../../source/engine/base/job.js';
import { CODECS } from '../../../source/engine/compression/codecs.js';
import { DamagedStream, type Take } from '../../../source/engine/compression/decoder.js';
import type { Packing } from '../../../source/engine/compression/packings.js';
import { unpack } from '../../../source/engine/compression/unpack.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { scratchFile, seededBytes } from '../../support/scratch.js';

const maxBuffer = 2 ** 28;

export const through = (command: string, input: Uint8Array) =>
  execFileSync('sh', ['-c', command], { input, maxBuffer, stdio: 'pipe' });

/** `FILE` among the options lets the tool know the size. */
export const compress = (tool: string, options: string, content: Buffer) =>
  options.includes('FILE')
    ? through(`${tool} -c ${options.replace('FILE', scratchFile(content))}`, Buffer.alloc(0))
    : through(`${tool} -c ${options}`, content);

/** What the tool decodes, or undefined if it fails. xz's status 2 is only a warning. */
export function decodedBy(tool: string, input: Uint8Array) {
  const { isSound, stdout } = runDecoder(tool, input);
  return isSound ? stdout : undefined;
}

export function runDecoder(tool: string, input: Uint8Array) {
  const [program, ...options] = tool.split(' ');
  // Unless it is told, zstd keeps to a smaller window than we do.
  if (program === 'zstd') options.push('--long=31');
  const { status, stdout } = spawnSync(program, ['-dc', ...options], { input, maxBuffer });
  return { isSound: status === 0 || (program === 'xz' && status === 2), stdout };
}

/** Noise, skewed noise, runs, and repeats from near and far, each of up to `longest` bytes. */
export function mixedBytes(length: number, seed = 1, longest = 600) {
  const bytes = seededBytes(length, seed);
  let state = seed;
  const below = (limit: number) => ((state = (Math.imul(state, 22695477) + 1) | 0) >>> 8) % limit;
  for (let at = 0; at < length;) {
    const end = Math.min(length, at + 1 + below(below(4) === 0 ? longest : 20));
    const kind = at === 0 ? 0 : below(6);
    const distance = 1 + below(kind === 3 ? at : Math.min(at, 40) || 1);
    for (; at < end; at++) {
      if (kind === 1 || kind === 2) bytes[at] = 97 + Math.clz32(bytes[at] ** 3);
      else if (kind > 2) bytes[at] = bytes[at - distance];
    }
  }
  return bytes;
}

/** All that was passed on, and the stream's length or else its damage. Any other error is thrown. */
async function outcomeOf(work: (take: Take) => Promise<number | bigint>) {
  const parts = [];
  const outcome = await work((bytes) => parts.push(Buffer.from(bytes))).then(
    (length) => ({ length: Number(length) }),
    (error) => {
      if (!(error instanceof DamagedStream) && !/^cannot decode/.test(error.message)) throw error;
      return { error: error.message, offset: Number(error.offset) };
    },
  );
  return { ...outcome, output: Buffer.concat(parts) };
}

/** One member or frame. */
export const decode = (codec: string, input: Uint8Array, settings?: object) =>
  outcomeOf(async (take) => (await CODECS.get(codec)()).decode(Rope.of(input), take, new Job(), settings));

export const unpacked = (packing: Packing, input: Uint8Array, options?: object) =>
  outcomeOf((take) => unpack(packing, Rope.of(input), take, new Job(), options));

/** Copies of `bytes` with a few bits or bytes changed, most often near either end. */
export function damaged(bytes: Buffer) {
  const last = bytes.length - 1;
  const near = fc.noBias(fc.nat(Math.min(last, 40)));
  const place = fc.oneof(
    fc.noBias(fc.nat(last)),
    near,
    near.map((back) => last - back),
  );
  const mask = fc.oneof(
    fc.nat(7).map((bit) => 1 << bit),
    fc.integer({ min: 1, max: 255 }),
  );
  return fc.array(fc.tuple(place, mask), { minLength: 1, maxLength: 2, size: 'xsmall' }).map((changes) => {
    const copy = Buffer.from(bytes);
    for (const [at, bits] of changes) copy[at] ^= bits;
    return copy;
  });
}
