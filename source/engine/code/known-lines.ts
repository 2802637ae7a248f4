import type { ByteBuffer } from '../base/io/byte-buffer.js';

const SLOT_BITS = 16;
const LONGEST = 15;
/** The parts of a slot. `DISTANCE` is that from a branch to its target, if `IS_BRANCH`. */
const [SIZE, LENGTH, IS_BRANCH, DISTANCE, BYTES, LINE, SLOT] = [0, 1, 2, 4, 8, 24, 128];

const mix = (hash: number, byte: number): number => Math.imul((hash + byte + 1) | 0, 0x9e3779b1);
const slotOf = (hash: number): number => hash >>> (32 - SLOT_BITS);

/**
 * The lines of recent x86-64 instructions, by their bytes. Compilers repeat themselves so much that most
 * instructions need no decoding. No instruction is the start of another, so the first that matches is right.
 */
export class KnownLines {
  /** Of the instruction that was written last, if its line lacks a target. */
  distance: number | undefined;
  private readonly hashes = new Int32Array(1 << SLOT_BITS);
  private readonly slots = Buffer.alloc(SLOT << SLOT_BITS);
  private readonly view = new DataView(this.slots.buffer);

  /** The line must be ASCII, and hold at any address. So that of a branch ends before the target. */
  add(bytes: Uint8Array, index: number, size: number, line: string, distance?: number): void {
    if (LINE + line.length > SLOT) return;
    const { slots } = this;
    let hash = 0;
    for (let at = 0; at < size; at++) hash = mix(hash, bytes[index + at]!);
    const slot = slotOf(hash) * SLOT;
    this.hashes[slotOf(hash)] = hash;
    slots[slot + SIZE] = size;
    slots[slot + LENGTH] = line.length;
    slots[slot + IS_BRANCH] = Number(distance !== undefined);
    this.view.setInt32(slot + DISTANCE, distance ?? 0);
    for (let at = 0; at < size; at++) slots[slot + BYTES + at] = bytes[index + at]!;
    slots.write(line, slot + LINE, 'latin1');
  }

  /** Writes the line of the instruction at an index and gives its size, or gives 0. */
  write(bytes: Uint8Array, index: number, out: ByteBuffer): number {
    const { hashes, slots, view } = this;
    const longest = Math.min(LONGEST, bytes.length - index);
    for (let size = 1, hash = 0; size <= longest; size++) {
      hash = mix(hash, bytes[index + size - 1]!);
      const slot = slotOf(hash) * SLOT;
      if (hashes[slotOf(hash)] !== hash || slots[slot + SIZE] !== size) continue;
      let same = 0;
      while (same < size && slots[slot + BYTES + same] === bytes[index + same]) same++;
      if (same < size) continue;
      out.copyWords(view, slot + LINE, slots[slot + LENGTH]!);
      this.distance = slots[slot + IS_BRANCH] ? view.getInt32(slot + DISTANCE) : undefined;
      return size;
    }
    return 0;
  }
}
