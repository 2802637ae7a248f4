// Telling how bytes are packed, from the bytes alone.
import { asBuffer } from '../base/as-buffer.js';
import type { Job } from '../base/job.js';
import { Rope } from '../document/rope.js';
import { DamagedStream } from './decoder.js';
import { DecodingBudget } from './limits.js';
import { PACKINGS, type Packing } from './packings.js';
import { hasMagic, mayStart } from './stream-starts.js';
import { headAt, pastSkippableFrames, unpack } from './unpack.js';

export { HEAD_SIZE, mayStart } from './stream-starts.js';

/** Other bytes break a decoder long before it has read so many. */
const TRIAL = 256n;
/** A stream that fails only at its very end is believed from this length on. */
const SHORTEST_DAMAGED = 20n;

function damageOf(error: unknown): DamagedStream {
  if (error instanceof DamagedStream) return error;
  throw error;
}

async function passesTrial(packing: Packing, input: Rope, job: Job): Promise<boolean> {
  const start = Rope.of(await input.bytes(0n, TRIAL));
  return unpack(packing, start, () => {}, job).then(
    () => true,
    (error) => damageOf(error).offset === start.size && start.size >= SHORTEST_DAMAGED,
  );
}

/** What the bytes start with, even if it is damaged further on. Bare DEFLATE and base64 are never guessed. */
export async function recognisePacking(input: Rope, job: Job): Promise<Packing | undefined> {
  const start = await pastSkippableFrames(input, 0, job).catch((error) => void damageOf(error));
  const head = await headAt(input, start ?? 0);
  if (start !== 0) return (['zstd', 'lz4'] as const).find((packing) => hasMagic(packing, head));
  // The magic of bzip2 is letters, with which a text may start.
  const marked = PACKINGS.find((packing) => (packing === 'bzip2' ? mayStart : hasMagic)(packing, head));
  if (marked) return marked;
  for (const packing of ['zlib', 'lzma'] as const)
    if (mayStart(packing, head) && (await passesTrial(packing, input, job))) return packing;
  return undefined;
}

/** Whether the bytes are one sound stream and no more, but for a newline after base64. It decodes them, within the limits. */
export async function isWholly(packing: Packing, input: Rope, job: Job): Promise<boolean> {
  if (!mayStart(packing, await headAt(input, 0))) return false;
  const take = new DecodingBudget(input.size).counting(() => {});
  const end = await unpack(packing, input, take, job, { failsFast: true }).catch(
    (error) => void damageOf(error),
  );
  if (end === undefined) return false;
  const rest = asBuffer(await input.bytes(end, end + 3n)).toString('latin1');
  return rest === '' || (packing === 'base64' && /^\r?\n$/.test(rest));
}
