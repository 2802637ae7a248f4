import { HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import type { Rope } from '../../document/rope.js';
import { digestsOf, createChecksum } from '../../checksums/checksum.js';
import { DamagedStream } from '../decoder.js';
import type { Packing } from '../packings.js';
import { unpack } from '../unpack.js';

const wrong = (cause: string): HexinkError =>
  new HexinkError(`the new stream does not decode to the content: ${cause}`);

/** Throws unless the bytes decode to exactly the content. It compares digests, since a decoder cannot wait for a read. */
export async function checkPacked(packing: Packing, bytes: Rope, content: Rope, job: Job): Promise<void> {
  const decoded = createChecksum('sha256');
  let left = content.size;
  const take = (chunk: Uint8Array): void => {
    if ((left -= BigInt(chunk.length)) < 0n) throw wrong('it holds more');
    decoded.update(chunk);
  };
  try {
    await unpack(packing, bytes, take, job);
  } catch (error) {
    throw error instanceof DamagedStream ? wrong(error.message) : error;
  }
  if (left > 0n) throw wrong('it holds less');
  const [expected] = await digestsOf(content, ['sha256'], job);
  if (!decoded.digest().equals(expected!)) throw wrong('it holds other bytes');
}
