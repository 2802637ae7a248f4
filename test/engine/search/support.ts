import fc from 'fast-check';
import { UnreadableError } from '../../../source/engine/base/errors.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { hitAt, type Hits } from '../../../source/engine/search/query.js';

export type Hit = [start: number, length: number];

export async function collect(batches: AsyncIterable<Hits>) {
  const found: Hit[] = [];
  for await (const hits of batches) {
    for (let index = 0; index < hits.starts.length; index++) {
      const { start, end } = hitAt(hits, index);
      found.push([Number(start), Number(end - start)]);
    }
  }
  return found;
}

/** Few values, so that hits are common, and among them those that careless case folding mixes up. */
export const byte = fc.constantFrom(0x00, 0x41, 0x41, 0x61, 0x42, 0x80, 0xa0, 0xc0, 0xe0, 0xff);

/** Bytes, and the same as a rope that was put together by edits. */
export const editedData = fc
  .array(fc.tuple(fc.nat(), fc.array(byte, { maxLength: 40, size: 'max' })), { maxLength: 8 })
  .map((edits) => {
    const plain: number[] = [];
    let rope = Rope.EMPTY;
    for (const [place, inserted] of edits) {
      const at = place % (plain.length + 1);
      const removed = Math.min(place % 3, plain.length - at);
      plain.splice(at, removed, ...inserted);
      rope = rope.splice(BigInt(at), BigInt(removed), Rope.of(Uint8Array.from(inserted)));
    }
    return { bytes: Buffer.from(plain), rope };
  });

/** A slow source of these bytes that cannot supply those in `holes`. */
export function withHoles(bytes: Uint8Array, holes: [start: number, end: number][], isGap = false) {
  return {
    size: BigInt(bytes.length),
    async read(offset: bigint, target: Uint8Array) {
      const from = Number(offset);
      const hole = holes.find(([start, end]) => start < from + target.length && end > from);
      if (hole) {
        target.fill(0);
        const range = { start: BigInt(Math.max(hole[0], from)), end: BigInt(hole[1]) };
        throw new UnreadableError(range, 'bad sector', isGap);
      }
      target.set(bytes.subarray(from, from + target.length));
    },
  };
}
