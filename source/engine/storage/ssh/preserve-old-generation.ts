import { totalLength, rangeAt } from '../../base/range.js';
import { Generation } from '../../document/generation.js';
import { finestParts } from '../../document/pieces/piece.js';
import { Rope } from '../../document/rope.js';

const MAX_PARTS = 4096;
const MAX_FETCHED = 256n * 1024n;

/**
 * A file that a rename has replaced can be read only while its handle lasts. So that undo and the clipboard
 * outlive the connection, this points `old` at `next`, which holds `content`, for the bytes that both have, and
 * fetches the others if they are few.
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
  // What cannot be had now is no worse off than before.
  await Promise.allSettled(
    missing.map(async ({ start, end }) => {
      const fetched = Rope.of(await Rope.over(remnant).bytes(start, end));
      old.supersede(remnant, (bytes = bytes.splice(start, end - start, fetched)));
    }),
  );
}
