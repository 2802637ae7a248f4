import { createInflate, createInflateRaw, inflateRawSync, inflateSync, type InflateRaw } from 'node:zlib';
import { Cancelled, describeError, errorCode } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { DamagedStream, type Decoder, type DecodingOptions, type Take } from './decoder.js';
import { inflateTiny } from './inflate-tiny.js';

const CHUNK = 256 * 1024;
const SMALL_STEP = 256;
/** Most streams, and most that only seem to be one, end within so many bytes. */
const FIRST_TRIES = [2 * 1024, 64 * 1024];
const CUT_SHORT = 'Z_BUF_ERROR';
const AT_ONCE = { info: true, chunkSize: 16 * 1024, maxOutputLength: 4 * 1024 * 1024 };

/** The input of one run of zlib. From `slowFrom` on, it comes `step` bytes at a time. */
async function* piecesOf(
  input: Rope,
  job: Job,
  start: number,
  slowFrom: number,
  step: number,
): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(CHUNK);
  for (let at = start; at < input.size;) {
    await job.checkpoint(at, input.size);
    const piece = buffer.subarray(0, Math.min(at < slowFrom ? slowFrom - at : step, Number(input.size) - at));
    await input.read(BigInt(at), piece);
    yield piece;
    at += piece.length;
  }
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
  const pass = (bytes: Uint8Array): void => {
    try {
      if (!refusal) take(bytes);
    } catch (error) {
      refusal = { error };
      inflater.destroy();
    }
  };
  // By then zlib is at the next bytes, on its own thread.
  inflater.on('data', (bytes: Uint8Array) => queueMicrotask(() => pass(bytes)));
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
async function inflate(
  create: typeof createInflate,
  input: Rope,
  take: Take,
  job: Job,
  { start = 0, failsFast }: DecodingOptions = {},
): Promise<number> {
  for (const length of FIRST_TRIES) {
    await job.checkpoint(start, input.size);
    const bytes = await input.bytes(BigInt(start), BigInt(start + length));
    const outcome = inflateTiny(create, bytes, take);
    if (typeof outcome === 'number') return start + outcome;
    if (outcome?.code === CUT_SHORT && start + length < input.size) continue;
    if (outcome && failsFast)
      throw new DamagedStream(outcome.message, outcome.code === CUT_SHORT ? input.size : start);
    break;
  }
  let taken = 0;
  const runFrom = async (slowFrom: number, step: number): Promise<Run> => {
    let made = 0;
    const { used, error } = await run(create, piecesOf(input, job, start, slowFrom, step), (bytes) => {
      if (job.cancelled) throw new Cancelled();
      const fresh = (made += bytes.length) - taken;
      if (fresh <= 0) return;
      taken = made;
      take(bytes.subarray(-fresh));
    });
    return { used: start + used, error };
  };
  const { used, error } = await runFrom(start, CHUNK);
  if (!error) return used;
  // A stream that is only cut short has given all that it can.
  if (errorCode(error) === CUT_SHORT) throw new DamagedStream(describeError(error), input.size);
  const offset = failsFast ? used : (await runFrom((await runFrom(used, SMALL_STEP)).used, 1)).used + 1;
  throw new DamagedStream(describeError(error), offset);
}

function inflateAtOnce(call: typeof inflateSync, input: Uint8Array, take: Take): number | undefined {
  let result: { buffer: Buffer; engine: InflateRaw };
  try {
    result = call(input, AT_ONCE) as unknown as typeof result;
  } catch (error) {
    if (errorCode(error) === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw new DamagedStream(describeError(error), errorCode(error) === CUT_SHORT ? input.length : 0);
  }
  take(result.buffer);
  return result.engine.bytesWritten;
}

const decoderOf = (create: typeof createInflate, call: typeof inflateSync): Decoder => ({
  decode: (input, take, job, options) => inflate(create, input, take, job, options),
  decodeAtOnce(input, take) {
    const outcome = inflateTiny(create, input, take);
    return typeof outcome === 'number' ? outcome : inflateAtOnce(call, input, take);
  },
});

export const deflate = decoderOf(createInflateRaw, inflateRawSync);

/** Its Adler-32 is checked. */
export const zlib = decoderOf(createInflate, inflateSync);
