// After a save by rename, the old file can be read only until the connection ends. To keep undo and the clipboard
// working, its generation reads from the new file the bytes that both have, and from a download the others if few.
import { totalLength, rangeAt } from '../../base/range.js';
import { Generation } from '../../document/generation.js';
import { finestParts, type Origin } from '../../document/pieces/piece.js';
import { ZEROS } from '../../document/pieces/repeat.js';
import { Rope } from '../../document/rope.js';

const MAX_PARTS = 4096;
const MAX_FETCHED = 256n * 1024n;

/** Call once `next` holds the content. False if the old file is still needed. */
export type HandOver = (next: Generation) => boolean;

/** Call before the rename. */
export async function preserveOldGeneration(old: Generation, content: Rope): Promise<HandOver> {
  const remnant = new Generation(old.reader, old.size);
  const withShared = (next: Origin): Rope => {
    let [bytes, at, count] = [Rope.over(remnant), 0n, 0];
    for (const { origin, start, length } of finestParts(content.pieces())) {
      if (++count > MAX_PARTS) break;
      if (origin === old) bytes = bytes.splice(start, length, Rope.over(next, at, length));
      at += length;
    }
    return bytes;
  };
  const missing = [...withShared(ZEROS).pieces()]
    .filter(({ origin }) => origin === remnant)
    .map(({ start, length }) => rangeAt(start, length));
  const fetched = new Map<bigint, Rope>();
  // A range that fails to download is still read through the old handle.
  await Promise.allSettled(
    (totalLength(missing) > MAX_FETCHED ? [] : missing).map(async ({ start, end }) =>
      fetched.set(start, Rope.of(await Rope.over(remnant).bytes(start, end))),
    ),
  );
  return (next) => {
    let bytes = withShared(next);
    for (const [start, part] of fetched) bytes = bytes.splice(start, part.size, part);
    old.supersede(remnant, bytes);
    return fetched.size === missing.length;
  };
}
