import { totalLength, rangeAt } from '../../base/range.js';
import { Generation } from '../../document/generation.js';
import { finestParts } from '../../document/pieces/piece.js';
import { Rope } from '../../document/rope.js';

const MAX_PARTS = 4096;
const MAX_FETCHED = 256n * 1024n;

/**
 * After a save by rename, the old file can be read only until the connection ends. To keep undo and the
 * clipboard working, this makes `old` read from `next` (which holds `content`) the bytes that both have, and
 * downloads the others if they are few.
 */
export async function preserveOldGeneration(old: Generation, content: Rope, next: Generation): Promise<void> {
  const remnant = new Generation(old.reader, old.size);
  let bytes = Rope.over(remnant);
  let [at, count] = [0n, 0];
  for (const { origin, start, length } of finestParts(content.pieces())) {
    if (++count > MAX_PARTS) break;
    if (origin === old) bytes = bytes.splice(start, length, Rope.over(next, at, length));
    at += length;
  }
  old.supersede(remnant, bytes);

  const missing = [...bytes.pieces()]
    .filter(({ origin }) => origin === remnant)
    .map(({ start, length }) => rangeAt(start, length));
  if (totalLength(missing) > MAX_FETCHED) return;
  // A range that fails to download is still read through the old handle.
  await Promise.allSettled(
    missing.map(async ({ start, end }) => {
      const fetched = Rope.of(await Rope.over(remnant).bytes(start, end));
      old.supersede(remnant, (bytes = bytes.splice(start, end - start, fetched)));
    }),
  );
}
