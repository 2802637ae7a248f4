import { HexinkError } from '../../base/errors.js';
import type { Range } from '../../base/range.js';
import type { Origin } from '../../document/pieces/piece.js';
import { Rope } from '../../document/rope.js';

/** What a save under `--range` writes: outside the window the file keeps what it holds now, whoever put it there. */
export function withinWindow(name: string, content: Rope, present?: Origin, window?: Range): Rope {
  if (!window || !present) return content;
  const { start, end } = window;
  if (present.size < end) throw new HexinkError(`${name} no longer holds all of --range`);
  return Rope.over(present).splice(start, end - start, content.slice(start, end));
}
