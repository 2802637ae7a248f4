import type { Job } from '../../base/job.js';
import { allInOrder } from '../../base/maybe-promise.js';
import { min, rangeAt, type Range } from '../../base/range.js';
import { formatSize } from '../../base/text/format.js';
import { finestParts } from '../../document/pieces/piece.js';
import { ZEROS } from '../../document/pieces/repeat.js';
import type { Rope } from '../../document/rope.js';
import { stepBuffer, stepsOf } from '../save/steps.js';
import { checkSize, type CheckedWriter } from './checked-writer.js';
import { ignoreRefusal, type RemoteClient } from './remote-client.js';
import type { RemoteFile } from './remote-file.js';

/** A shorter stretch is uploaded with the bytes around it, rather than copied on the server or left as a hole. */
const SHORTEST_SKIPPED = 16n * 1024n;
/** One copy on the server cannot be cancelled, and shows no progress. */
const LONGEST_COPY = 32n << 20n;

/** Sends what the server does not have. It copies long stretches of `base` itself, and zeros are left as holes. */
export async function uploadContent(
  writer: CheckedWriter,
  content: Rope,
  base: RemoteFile | undefined,
  job: Job,
): Promise<void> {
  const [{ file }, buffer] = [writer, stepBuffer()];
  const upload = async (range: Range): Promise<void> => {
    for (const { offset, length } of stepsOf([range])) {
      await job.checkpoint(offset, content.size);
      const bytes = buffer.subarray(0, length);
      await content.read(offset, bytes);
      await writer.write(offset, bytes);
    }
  };
  const copyable = file.client.can('copy') ? base?.generation : undefined;
  let [at, sent] = [0n, 0n];
  for (const { origin, start, length } of finestParts(content.pieces())) {
    if (length >= SHORTEST_SKIPPED && (origin === copyable || origin === ZEROS)) {
      await upload({ start: sent, end: at });
      for (let done = 0n; origin === copyable && done < length; done += LONGEST_COPY) {
        await job.checkpoint(at + done, content.size);
        const count = min(length - done, LONGEST_COPY);
        const copying = file.copyFrom(await base!.reader(), start + done, count, at + done);
        // OpenSSH answers "ok" when the last chunk of a copy fails, and a later write would leave a hole there.
        await allInOrder(copying, checkSize(file, at + done + count));
      }
      // A hole ends with a byte that is written, so that the file gets its size from its data alone.
      sent = at + length - (origin === ZEROS && at + length === content.size ? 1n : 0n);
    }
    at += length;
  }
  await upload(rangeAt(sent, at - sent));
  await writer.drain();
}

export class NoRoom extends Error {}

export async function checkRoom(client: RemoteClient, folder: string, size: bigint): Promise<void> {
  const free = await client.freeSpace(folder).catch(ignoreRefusal);
  if (free === undefined || free >= size) return;
  throw new NoRoom(
    `no space left on the server for a new copy (${formatSize(size)} needed, ${formatSize(free)} free)`,
  );
}
