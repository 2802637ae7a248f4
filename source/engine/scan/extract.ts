import type { Job } from '../base/job.js';
import { unpack } from '../compression/unpack.js';
import type { AddressMap } from '../document/byte-source.js';
import type { OutputFolder } from '../storage/output-folder.js';
import { showPlace } from './describe-find.js';
import type { Find } from './find.js';
import { PartJob } from './part-job.js';

const LONGEST_FORMAT = 48;

/** Writes a find, and the content of a stream too. The names are made of offsets and a format's letters and digits. */
export async function extract(
  find: Find,
  folder: OutputFolder,
  addresses: AddressMap,
  whole: Job,
): Promise<void> {
  const { offset, size, packing } = find;
  const job = new PartJob(whole);
  const stored = find.content.slice(offset, offset + size);
  const stem = showPlace(find, addresses, '-');
  await folder.write(`${stem}.${find.format.replace(/[^\w-]/g, '_').slice(0, LONGEST_FORMAT)}`, stored, job);
  if (packing)
    await folder.write(
      `${stem}.decoded`,
      async (sink) => void (await unpack(packing, stored, sink, job)),
      job,
    );
}
