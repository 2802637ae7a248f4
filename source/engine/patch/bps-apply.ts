// BPS is "BPS1", the sizes of the source, the target and some metadata, that metadata, actions that make the
// target from front to back, and the CRC-32s of the source, the target and the patch so far.
import type { Job } from '../base/job.js';
import { counted, formatSize } from '../base/text/format.js';
import { digestsOf } from '../checksums/checksum.js';
import { LONGEST_READ, BufferedReader } from '../diff/buffered-reader.js';
import { Rope } from '../document/rope.js';
import { SPOOL_LIMIT } from '../storage/sources/spool.js';
import { PatchReader, type Refusal } from './patch-reader.js';
import { PatchResult } from './patch-result.js';

export const BPS_SIGNATURE = 'BPS1';
export const Action = { sourceRead: 0, targetRead: 1, sourceCopy: 2, targetCopy: 3 } as const;

const FOOTER_LENGTH = 12n;
const SHORTEST_PATCH = 19n;

export async function crc32Of(content: Rope, job: Job): Promise<number> {
  const [digest] = await digestsOf(content, ['crc32'], job);
  return digest!.readUInt32BE();
}

async function runActions(
  input: PatchReader,
  source: BufferedReader,
  size: number,
  refusal: Refusal,
  job: Job,
): Promise<Rope> {
  const target = new PatchResult(size);
  const distance = async (): Promise<number> => {
    const value = await input.varint();
    return value % 2 ? -(value - 1) / 2 : value / 2;
  };
  let [sourceAt, targetAt] = [0, 0];
  while (input.remaining > 0) {
    const word = await input.varint();
    const [action, length] = [word % 4, Math.floor(word / 4) + 1];
    if (target.size + length > size)
      throw refusal('the patch is damaged: it writes past the end of its result');
    let from = target.size;
    if (action === Action.sourceCopy) sourceAt = (from = sourceAt + (await distance())) + length;
    if (action === Action.targetCopy) targetAt = (from = targetAt + (await distance())) + length;
    const isOutside = action === Action.targetCopy ? from >= target.size : from + length > source.size;
    if (action !== Action.targetRead && (from < 0 || isOutside)) {
      throw refusal('the patch is damaged: it copies from outside the file');
    }
    for (let done = 0; done < length; done += LONGEST_READ) {
      const step = Math.min(length - done, LONGEST_READ);
      if (action === Action.targetCopy) target.repeat(from + done, step);
      else
        target.append(
          await (action === Action.targetRead ? input.bytes(step) : source.slice(from + done, step)),
        );
      await job.checkpoint(target.size, size);
    }
  }
  if (target.size < size) throw refusal('the patch is truncated');
  return target.finish();
}

export async function applyBps(content: Rope, patch: Rope, refusal: Refusal, job: Job): Promise<Rope> {
  if (patch.size < SHORTEST_PATCH) throw refusal('the patch is truncated');
  const footer = Buffer.from(await patch.bytes(patch.size - FOOTER_LENGTH));
  const [sourceCrc, targetCrc, patchCrc] = [0, 4, 8].map((at) => footer.readUInt32LE(at)) as [
    number,
    number,
    number,
  ];
  if ((await crc32Of(patch.slice(0n, patch.size - 4n), job)) !== patchCrc) {
    throw refusal('the patch is truncated or damaged: its own checksum is wrong');
  }

  const input = new PatchReader(
    patch.slice(0n, patch.size - FOOTER_LENGTH),
    BPS_SIGNATURE.length,
    refusal,
    job,
  );
  const source = new BufferedReader(content, job);
  const [sourceSize, targetSize] = [await input.varint(), await input.varint()];
  input.skip(await input.varint());
  if (targetSize > SPOOL_LIMIT) {
    throw refusal(`its result would be larger than the limit of ${formatSize(SPOOL_LIMIT)}`);
  }
  const crc =
    source.size === sourceSize || source.size === targetSize ? await crc32Of(content, job) : undefined;
  if (source.size !== sourceSize || crc !== sourceCrc) {
    const digits = (value: number): string => value.toString(16).padStart(8, '0');
    const mismatch =
      source.size === sourceSize
        ? `checksum ${digits(sourceCrc)}, not ${digits(crc!)}`
        : `${counted(sourceSize, 'byte')}, not ${source.size}`;
    const hint = source.size === targetSize && crc === targetCrc ? '; this one is patched already' : '';
    throw refusal(`the patch is for another file (${mismatch})${hint}`);
  }

  const result = await runActions(input, source, targetSize, refusal, job);
  if ((await crc32Of(result, job)) !== targetCrc) throw refusal('the checksum of the result is wrong');
  return result;
}
