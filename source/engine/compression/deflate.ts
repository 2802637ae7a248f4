import { createInflate, createInflateRaw, inflateRawSync, inflateSync, type InflateRaw } from 'node:zlib';
import { describeError, errorCode } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Rope } from '../document/rope.js';
import { DamagedStream, type Decoder, type Take } from './decoder.js';

const CHUNK = 64 * 1024;
const AT_ONCE = { info: true, chunkSize: 2048, maxOutputLength: 4 * 1024 * 1024 };

async function inflate(create: typeof createInflate, input: Rope, take: Take, job: Job): Promise<number> {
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
    for await (const chunk of input.chunks(job, CHUNK)) {
      // A write that meets damage never calls back, but the stream closes.
      await new Promise<void>((resolve) => {
        inflater.once('close', resolve).write(chunk, () => {
          inflater.off('close', resolve);
          resolve();
        });
      });
      if (inflater.destroyed || inflater.bytesWritten < (given += chunk.length)) break;
    }
    inflater.end();
    const error = await outcome;
    if (refusal) throw refusal.error;
    if (error) throw new DamagedStream(describeError(error));
    return inflater.bytesWritten;
  } finally {
    inflater.destroy();
  }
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
  decodeAtOnce: (input, take) => inflateAtOnce(inflateRawSync, input, take),
};

/** Its Adler-32 is checked. */
export const zlib: Decoder = {
  decode: (input, take, job) => inflate(createInflate, input, take, job),
  decodeAtOnce: (input, take) => inflateAtOnce(inflateSync, input, take),
};
