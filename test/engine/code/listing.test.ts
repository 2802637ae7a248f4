import { describe, expect, test } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { rangeAt } from '../../../source/engine/base/range.js';
import { formatOffset } from '../../../source/engine/base/text/format.js';
import { instructionsOver } from '../../../source/engine/code/boundaries.js';
import { CAPACITY } from '../../../source/engine/code/capstone.js';
import { columnsOf, splitOperands, targetText } from '../../../source/engine/code/describe.js';
import { disassemble } from '../../../source/engine/code/disassemble.js';
import { PROCESSORS, type Processor } from '../../../source/engine/code/processors.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { programIn } from '../../support/executables.js';
import { listedLines, listedRecords } from '../../support/listing.js';
import { hex, seededBytes } from '../../support/scratch.js';
import { SEED } from '../../support/seeds.js';

/** Without the addresses and bytes. */
async function texts(processor: Processor, bytes: Uint8Array, base = 0n) {
  const { program } = await programIn(bytes, { processor, base });
  return (await listedLines(program, bytes)).map((line) => line.replace(/^\w+ {2}(\w\w )+ +/, ''));
}

const HIGH = 0xffffffff80001000n;

test.each<[Processor, bigint, string, string]>([
  ['x86-16', 0n, 'e8f0ff 7400', 'call 0xfff3 | je 0x5'],
  ['x86-16', 0xf0100n, 'e9f0ff e9fa8f', 'jmp 0xf00f3 | jmp 0xf9100'],
  ['x86', 0x80001000n, 'e8f0ffffff ffd0 06', 'call 0x80000ff5 | call eax | push es'],
  ['x86-64', HIGH, 'e8f0ffffff 06 c3', 'call 0xffffffff80000ff5 | .byte 0x06 | ret'],
  ['x86-64', 0x1000n, '488d3df0ffffff', 'lea rdi, [rip - 0x10]  ; 0xff7'],
  [
    'x86-64',
    0xfffffffcn,
    'eb00 eb00 eb00 e8',
    'jmp 0xfffffffe | jmp 0x100000000 | jmp 0x100000002 | .byte 0xe8',
  ],
  [
    'arm',
    0x80001000n,
    'f0ffffeb 04009fe5 0100c0e3',
    'bl 0x80000fc8 | ldr r0, [pc, #4]  ; 0x80001010 | bic r0, r0, #1',
  ],
  ['thumb', 0x1000n, '08b1 0148 eff31080', 'cbz r0, 0x1006 | ldr r0, [pc, #4]  ; 0x1008 | mrs r0, primask'],
  ['thumb', 0n, 'ffffffff 00bf 00', '.byte 0xff, 0xff, 0xff, 0xff | nop | .byte 0x00'],
  ['arm64', HIGH, 'f0ffff97 208440f8', 'bl 0xffffffff80000fc0 | ldr x0, [x1], #8'],
  ['riscv32', 0x80001000n, 'eff09fff 0128', 'jal 0x80000ff8 | c.jal 0x80001014'],
  ['riscv64', HIGH, '6304b500 01a8', 'beq a0, a1, 0xffffffff80001008 | c.j 0xffffffff80001014'],
  ['riscv64', 0x1000n, '97100000 e78080ff', 'auipc ra, 1 | jalr ra, ra, -8  ; 0x1ff8'],
  ['riscv64', 0n, '3315b520 0100', '.byte 0x33, 0x15, 0xb5, 0x20 | c.nop'],
  ['riscv64', 0n, '1f0000000000 0100', '.byte 0x1f, 0x00, 0x00, 0x00, 0x00, 0x00 | c.nop'],
  ['mips', 0xbfc00000n, '0c000400 1000fff0', 'jal 0xb0001000 | b 0xbfbfffc8'],
  ['mipsel', 0x80001000n, '0004000c 0d000000', 'jal 0x80001000 | break'],
  ['ppc', 0n, '4bfffff1 4e800020', 'bl 0xfffffff0 | blr'],
  ['ppc64', HIGH, '419efff0', 'beq cr7, 0xffffffff80000ff0'],
  ['m68k', 0x1000n, '6100fff0 4eb88000 ffff', 'bsr.w 0xff2 | jsr 0xffff8000 | .byte 0xff, 0xff'],
  ['m68k', 0n, '08c00001 4eb9', 'bset.b #$1, d0 | .byte 0x4e, 0xb9'],
  ['6502', 0x600n, '200010 d0f0 2410 02', 'jsr 0x1000 | bne 0x5f5 | bit 0x10 | .byte 0x02'],
])('%s at %s reads %s', async (processor, base, digits, expected) => {
  expect((await texts(processor, hex(digits), base)).join(' | ')).toBe(expected);
});

test('an it block keeps its conditions across chunks, and gives none to other code', async () => {
  const block = hex('0cbf 0120 0220');
  for (const back of [20, 22, 24, 26]) {
    const bytes = Buffer.concat([
      Buffer.alloc(CAPACITY - back, hex('00bf')),
      block,
      Buffer.alloc(40, hex('08bf')),
    ]);
    const found = (await texts('thumb', bytes)).slice((CAPACITY - back) / 2);
    expect(found.slice(0, 3)).toEqual(['ite eq', 'moveq r0, #1', 'movne r0, #2']);
    expect(await texts('thumb', hex('0120'))).toEqual(['movs r0, #1']);
  }
});

describe.each(PROCESSORS)('random bytes as %s', (processor) => {
  const noise = seededBytes(CAPACITY + 2001, SEED);
  const bytes = Buffer.concat([noise.subarray(0, 5001), Buffer.alloc(3001), noise.subarray(8002)]);

  test('are listed whole, and looking back finds the same instructions', async () => {
    const { program } = await programIn(bytes, { processor, base: 0x1000n });
    const records = await listedRecords(program, bytes);
    expect(records.map((record) => record.bytes).join('')).toBe(bytes.toString('hex'));
    for (let index = 0; index < records.length; index += 97) {
      const { offset, address, bytes: digits, mnemonic } = records[index];
      const lastByte = rangeAt(BigInt(offset + digits.length / 2 - 1), 1);
      const found = await instructionsOver(program, Rope.of(bytes), lastByte, new Job());
      expect(found).toMatchObject([{ offset: BigInt(offset), address: BigInt(address), bytes: digits }]);
      // Random bytes hold `it` within `it`, which no decoder defines.
      if (processor !== 'thumb') expect(found[0].mnemonic).toBe(mnemonic);
    }
  });
});

test('x86-64 that repeats has the lines that it would have alone', async () => {
  const bytes = Buffer.concat(Array(2).fill(seededBytes(30_000, SEED)));
  const { program } = await programIn(bytes, { processor: 'x86-64', base: 0x400000n });
  const plain = disassemble(bytes, 'x86-64', 0x400000n).map((instruction) => {
    const { operands, target } = splitOperands(instruction);
    const end = target === undefined ? '' : targetText(target);
    return `${formatOffset(instruction.address)}  ${columnsOf(instruction, operands)}${end}`;
  });
  expect(await listedLines(program, bytes)).toEqual(plain);
});
