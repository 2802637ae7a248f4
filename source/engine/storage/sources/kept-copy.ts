import { Rope } from '../../document/rope.js';
import { Spool } from './spool.js';

/** A copy up to this size stays in memory: it costs about as much as its undo step. */
const KEPT_IN_MEMORY = 1024;
const MAX_SPOOLED = 1n << 30n;

let spool: Spool | undefined;

/** Takes the array over, and keeps its bytes for the rest of the run. Throws if there is no room. */
export function keptCopy(bytes: Uint8Array): Rope {
  if (bytes.length <= KEPT_IN_MEMORY) return Rope.of(bytes);
  const start = (spool ??= new Spool()).size;
  if (start >= MAX_SPOOLED) throw new Error('no more can be kept');
  spool.append(bytes);
  return Rope.over(spool, start);
}
