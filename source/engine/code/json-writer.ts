import type { ByteBuffer } from '../base/io/byte-buffer.js';
import { toJson } from '../base/text/format.js';
import { describe } from './describe.js';
import type { Instruction } from './disassemble.js';
import type { PortionWriter } from './listing.js';
import type { Program } from './program.js';

const LARGEST_NUMBER = BigInt(Number.MAX_SAFE_INTEGER);

const number = (value: bigint): string => (value <= LARGEST_NUMBER ? `${value}` : `"${value}"`);

/** Writes what `toJson` would, but faster. */
export function jsonWriter(program: Program, out: ByteBuffer): PortionWriter {
  let previous: Instruction | undefined;
  return {
    write({ stretch, label, end, decode }) {
      let index = 0;
      while (index < end) {
        const instruction = decode(index);
        const { offset, address, bytes, mnemonic, operands } = instruction;
        const { target, symbol } = describe(program, stretch, instruction, previous);
        let line = `{"offset":${number(offset)},"address":${number(address)},"bytes":"${bytes}"`;
        line += `,"mnemonic":"${mnemonic}","operands":${JSON.stringify(operands)}`;
        if (index === 0 && label !== undefined) line += `,"label":${toJson(label)}`;
        if (target !== undefined) line += `,"target":${number(target)}`;
        if (symbol !== undefined) line += `,"symbol":${toJson(symbol)}`;
        out.text(`${line}}\n`);
        previous = instruction;
        index += instruction.size;
      }
      return index;
    },
  };
}
