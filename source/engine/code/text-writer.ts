import type { ByteBuffer } from '../base/io/byte-buffer.js';
import { formatOffset, hexByte } from '../base/text/format.js';
import { escapeControls } from '../base/text/terminal-text.js';
import { BYTES_COLUMN, columnsOf, splitOperands } from './describe.js';
import { DATA, type Instruction } from './disassemble.js';
import { KnownLines } from './known-lines.js';
import type { Portion, PortionWriter } from './listing.js';
import type { Program } from './program.js';
import { TargetWriter } from './target-writer.js';

/** The two digits of each byte, as a 16-bit word. */
const DIGITS = Uint16Array.from({ length: 256 }, (_, byte) => Buffer.from(hexByte(byte)).readUInt16BE());
/** A branch that goes further seldom comes twice. */
const NEAR = 0x10000;
/** x86-64's direct call, whose distance is seldom the same twice, and its line with room for that. */
const CALL = { opcode: 0xe8, size: 5, line: `  ${'e8'.padEnd(BYTES_COLUMN)}  call ` } as const;

/** Writes a listing as text. Most of x86-64 is written without Capstone and without strings, for speed. */
export class TextWriter implements PortionWriter {
  private readonly known = new KnownLines();
  private readonly address = Buffer.alloc(32);
  private readonly addressView = new DataView(this.address.buffer);
  private readonly call = new DataView(new TextEncoder().encode(`${CALL.line}   `).buffer);
  private readonly targets: TargetWriter;
  private previous: Instruction | undefined;

  constructor(
    program: Program,
    private readonly out: ByteBuffer,
  ) {
    this.targets = new TargetWriter(program, out);
  }

  write(portion: Portion): number {
    const { stretch, bytes, address, label, end } = portion;
    const { known, out, targets, addressView } = this;
    if (label !== undefined) out.text(`\n${escapeControls(label)}:\n`);
    targets.enter(stretch);
    const intoStretch = Number(address - stretch.address);
    const usesKnown = stretch.processor === 'x86-64';
    // From one address to the next only the last eight digits change, but for a carry.
    const length = this.address.write(formatOffset(address));
    const low = Number(BigInt.asUintN(32, address));
    const carryAt = Math.min(end, 2 ** 32 - low);
    let index = 0;
    while (index < carryAt) {
      const word = (low + index) | 0;
      addressView.setInt32(length - 8, (DIGITS[word >>> 24]! << 16) | DIGITS[(word >>> 16) & 0xff]!);
      addressView.setInt32(length - 4, (DIGITS[(word >>> 8) & 0xff]! << 16) | DIGITS[word & 0xff]!);
      out.copyWords(addressView, 0, length);
      let size = 0;
      let distance: number | undefined;
      if (usesKnown && bytes[index] === CALL.opcode && index + CALL.size <= bytes.length) {
        size = CALL.size;
        distance = this.writeCall(bytes, index);
      } else if (usesKnown) {
        size = known.write(bytes, index, out);
        if (size > 0) distance = known.distance;
      }
      if (distance !== undefined && !targets.writeWithin(intoStretch + index + distance))
        targets.write(BigInt.asUintN(64, address + BigInt(index + distance)));
      index += size || this.writeNew(portion, index, usesKnown);
    }
    return index;
  }

  /** Writes up to the target, and gives the distance to it. */
  private writeCall(bytes: Uint8Array, index: number): number {
    let displacement = 0;
    for (let at = CALL.size - 1; at > 0; at--) {
      displacement = (displacement << 8) | bytes[index + at]!;
      this.call.setUint16(2 + 3 * at, DIGITS[bytes[index + at]!]!);
    }
    this.out.copyWords(this.call, 0, CALL.line.length);
    return CALL.size + displacement;
  }

  private writeNew({ bytes, decode }: Portion, index: number, usesKnown: boolean): number {
    const instruction = decode(index);
    const { size, address, mnemonic } = instruction;
    const { operands, target } = splitOperands(instruction, this.previous);
    this.previous = instruction;
    const start = `  ${columnsOf(instruction, operands)}`;
    if (target === undefined) {
      const line = `${start}\n`;
      this.out.text(line);
      if (usesKnown && mnemonic !== DATA) this.known.add(bytes, index, size, line);
    } else {
      this.out.text(start);
      this.targets.write(target);
      const distance = Number(target - address);
      // With an operand-size prefix, a target wraps at 64 KiB.
      const isPlain = usesKnown && !instruction.bytes.includes('66');
      if (isPlain && Math.abs(distance) < NEAR) this.known.add(bytes, index, size, start, distance);
    }
    return size;
  }
}
