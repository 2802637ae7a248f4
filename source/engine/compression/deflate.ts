import { createInflate, createInflateRaw, inflateRawSync, inflateSync, type InflateRaw } from 'node:zlib';
import { Cancelled, describeError, errorCode } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { DamagedStream, type Decoder, type Take } from './decoder.js';
import { inflateTiny } from './inflate-tiny.js';

const CHUNK = 64 * 1024;
const SMALL_STEP = 256;
const AT_ONCE = { info: true, chunkSize: 16 * 1024, maxOutputLength: 4 * 1024 * 1024 };

/** The input of one run of zlib. From `slowFrom` on, it comes `step` bytes at a time. */
async function* piecesOf(input: Rope, job: Job, slowFrom: number, step: number): AsyncGenerator<Uint8Array> {
  yield* input.slice(0n, BigInt(slowFrom)).chunks(job, CHUNK);
  yield* input.slice(BigInt(slowFrom)).chunks(job, step);
}

interface Run {
  /** How many bytes zlib took without fault. */
  readonly used: number;
  readonly error: Error | undefined;
}

async function run(
  create: typeof createInflate,
  pieces: AsyncIterable<Uint8Array>,
  take: Take,
): Promise<Run> {
  const inflater = create({ chunkSize: CHUNK });
  let refusal: { readonly error: unknown } | undefined;
  inflater.on('data', (bytes: Uint8Array) => {
    try {
      if (!refusal) take(bytes);
    } catch (error) {
      refusal = { error };
      inflater.destroy();
    }
  });
  const outcome = new Promise<Error | undefined>((resolve) =>
    inflater.on('end', resolve).on('error', resolve).on('close', resolve),
  );
  try {
    let given = 0;
    for await (const piece of pieces) {
      // A write that meets damage never calls back, but the stream closes.
      await new Promise<void>((resolve) => {
        inflater.once('close', resolve).write(piece, () => {
          inflater.off('close', resolve);
          resolve();
        });
      });
      if (inflater.destroyed || inflater.bytesWritten < (given += piece.length)) break;
    }
    inflater.end();
    const error = await outcome;
    if (refusal) throw refusal.error;
    return { used: inflater.bytesWritten, error };
  } finally {
    inflater.destroy();
  }
}

/** Node drops the output of the call that meets damage. Further runs, which near it in smaller steps, recover that. */
async function inflate(create: typeof createInflate, input: Rope, take: Take, job: Job): Promise<number> {
  let taken = 0;
  const runFrom = (slowFrom: number, step: number): Promise<Run> => {
    let made = 0;
    return run(create, piecesOf(input, job, slowFrom, step), (bytes) => {
      if (job.cancelled) throw new Cancelled();
      const fresh = (made += bytes.length) - taken;
      if (fresh <= 0) return;
      taken = made;
      take(bytes.subarray(-fresh));
    });
  };
  const { used, error } = await runFrom(0, CHUNK);
  if (!error) return used;
  // A stream that is only cut short has given all that it can.
  if (errorCode(error) !== 'Z_BUF_ERROR') await runFrom((await runFrom(used, SMALL_STEP)).used, 1);
  throw new DamagedStream(describeError(error));
}

function inflateAtOnce(call: typeof inflateSync, input: Uint8Array, take: Take): number | undefined {
  let result: { buffer: Buffer; engine: InflateRaw };
  try {
    result = call(input, AT_ONCE) as unknown as typeof result;
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw new DamagedStream(describeError(error));
  }
  take(result.buffer);
  return result.engine.bytesWritten;
}

export const deflate: Decoder = {
  decode: (input, take, job) => inflate(createInflateRaw, input, take, job),
  decodeAtOnce: (input, take) => inflateTiny(input, take) ?? inflateAtOnce(inflateRawSync, input, take),
};

/** Its Adler-32 is checked. */
export const zlib: Decoder = {
  decode: (input, take, job) => inflate(createInflate, input, take, job),
  decodeAtOnce: (input, take) => inflateAtOnce(inflateSync, input, take),
};
