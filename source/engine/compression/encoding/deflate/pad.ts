// Lengthens a DEFLATE stream by empty blocks. A fixed one takes ten bits, and a stored one five bytes once it is
// aligned. Together they reach every gap but one of 1, 2 and 3 bytes. Three more bits in a header reach that one.
import type { Job } from '../../../base/job.js';
import { Rope } from '../../../document/rope.js';
import { Spool } from '../../../storage/sources/spool.js';
import { repeated } from '../encoder.js';
import { BitWriter } from './bit-writer.js';
import { blocksOf, type Block } from './blocks.js';
import { DYNAMIC, FIXED, HEADER_ORDER, STORED } from './codes.js';

const EMPTY_STORED = [0, 0, 0, 0xff, 0xff];
/** Where in a dynamic block the count of the third code's lengths is, in bits. The lengths follow it. */
const COUNT_AT = 13;

/** Most of a wide gap is stored blocks, since some readers build tables for each fixed one. */
const ENDINGS = [[FIXED], [STORED], [STORED, STORED], [STORED, FIXED]].flatMap((last) =>
  [0, 1, 2, 3].map((count) => [...Array<number>(count).fill(FIXED), ...last]),
);

/** The bits in `begun`, and then empty blocks up to exactly `size` bytes. */
function endingOf(begun: BitWriter, size: bigint): Rope | undefined {
  for (const kinds of ENDINGS) {
    const out = new BitWriter();
    out.writeBits(begun.bytes, 0, begun.length);
    let aligned: number | undefined;
    for (const [index, kind] of kinds.entries()) {
      const isLast = index === kinds.length - 1;
      if (out.length % 8 === 0) aligned = out.length / 8;
      if (kind === STORED) out.writeStoredBlocks(new Uint8Array(), isLast);
      else out.write(Number(isLast) | (FIXED << 1), 10);
    }
    const left = size - BigInt(out.bytes.length);
    if (left === 0n || (left > 0n && left % 5n === 0n && aligned !== undefined))
      return Rope.of(out.bytes).splice(BigInt(aligned ?? 0), 0n, repeated(EMPTY_STORED, left / 5n));
  }
  return undefined;
}

export async function padDeflate(stream: Rope, gap: bigint, job: Job): Promise<Rope | undefined> {
  let last!: Block;
  for await (last of blocksOf(stream, job));
  const { kind, start, end } = last;
  const before = stream.slice(0n, BigInt(Math.floor(start / 8)));
  const head = Buffer.concat([await stream.bytes(before.size, before.size + 4n)], 4);
  const count = (head.readUInt32LE() >> ((start % 8) + COUNT_AT)) & 15;
  const canWiden = kind === DYNAMIC && 4 + count < HEADER_ORDER.length;

  for (const widens of canWiden ? [false, true] : [false]) {
    const [out, spool] = [new BitWriter(), new Spool()];
    const copy = (from: number, to: number): Promise<void> => out.copy(stream, from, to, spool, job);
    await copy(start - (start % 8), start);
    const staysLast = widens && BigInt(Math.ceil((end + 3) / 8)) === stream.size + gap;
    out.write(Number(staysLast), 1);
    if (widens) {
      const lengthsEnd = start + COUNT_AT + 4 + 3 * (4 + count);
      await copy(start + 1, start + COUNT_AT);
      out.write(count + 1, 4);
      await copy(start + COUNT_AT + 4, lengthsEnd);
      out.write(0, 3);
      await copy(lengthsEnd, end);
    } else await copy(start + 1, end);
    const ending = staysLast
      ? Rope.of(out.bytes)
      : endingOf(out, stream.size + gap - before.size - spool.size);
    if (ending) return before.concat(Rope.over(spool)).concat(ending);
  }
  return undefined;
}
