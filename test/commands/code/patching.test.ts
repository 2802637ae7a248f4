import { readdirSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { rangeAt } from '../../../source/engine/base/range.js';
import { selectionOf } from '../../../source/engine/document/selection.js';
import { editorOn } from '../../support/editor.js';
import { compiled, output } from '../../support/executables.js';
import { hex, scratchFile, scratchFolder, testNeeding } from '../../support/scratch.js';

afterEach(() => void vi.unstubAllEnvs());

/** An image at 0x1000. */
async function imageOf(processor: string, digits: string) {
  const opened = await editorOn(hex(digits));
  opened.editor.view.document.setBase(0x1000n);
  await opened.run(`arch ${processor}`);
  return opened;
}

async function patched(processor: string, digits: string, ...lines: string[]) {
  const image = await imageOf(processor, digits);
  await image.run(...lines);
  return image.hex();
}

const spaceless = (digits: string) => digits.replaceAll(' ', '');

test.each([
  ['x86-64', 'e800000000 c3', '9090909090 c3'],
  ['x86-16', 'e80000 c3', '909090 c3'],
  ['arm', 'feffffeb 1eff2fe1', '0000a0e1 1eff2fe1'],
  ['thumb', 'fff7feff 7047', 'c046c046 7047'],
  ['arm64', '00000094 c0035fd6', '1f2003d5 c0035fd6'],
  ['riscv64', 'ef000000 8280', '13000000 8280'],
  ['riscv32', '0545 8280', '0100 8280'],
  ['mips', '0c000400 03e00008', '00000000 03e00008'],
  ['ppc', '48000001 4e800020', '60000000 4e800020'],
  ['m68k', '4eb900001000 4e75', '4e714e714e71 4e75'],
  ['6502', '200010 60', 'eaeaea 60'],
])('nop replaces the whole instruction of %s around the caret', async (processor, before, after) => {
  expect(await patched(processor, before, 'goto +1', 'nop')).toBe(spaceless(after));
});

test('nop widens each piece of a selection, and is one undo step', async () => {
  const image = await imageOf('x86', 'b801000000 c3 b802000000 c3');
  image.editor.view.select(selectionOf(rangeAt(2n, 1), rangeAt(7n, 2)));
  await image.run('nop');
  expect(await image.hex()).toBe(spaceless('9090909090 c3 9090909090 c3'));
  await image.run('undo');
  expect(image.editor.view.document.modified).toBe(false);
});

test('nop keeps the boundaries of RISC-V, and the count of an it block', async () => {
  expect(await patched('riscv64', '0545 0545 ef000000', 'select all', 'nop')).toBe('0100010013000000');
  const block = '0cbf 4ff00100 4ff00200 4ff00300';
  expect(await patched('thumb', block, 'select 0x1006..', 'nop')).toBe(
    spaceless('0cbf 4ff00100 aff30080 c046c046'),
  );
});

test('nop refuses what it cannot fill, and needs a processor', async () => {
  await expect(patched('arm64', '00000094 0102', 'goto 0x1004', 'nop')).rejects.toThrow(
    'no-ops of arm64 cannot fill 2 bytes',
  );
  await expect(patched('x86', '', 'nop')).rejects.toThrow('there is no instruction at the end of the file');
  await expect(patched('', '9090', 'nop')).rejects.toThrow('give it with --arch');
});

const X86 = 'x86_64-linux-gnu';
const ARM = 'arm-linux-gnueabihf';
const RISCV = 'riscv64-linux-gnu';

/** Each is assembled at 0x1004, and read back by objdump. */
const CASES = [
  [
    'x86-64',
    X86,
    'i386:x86-64',
    '90',
    'jmp 0x1010; call 0x401020; mov rax, qword ptr fs:[0x28]',
    'jmp 0x1010; call 0x401020; mov %fs:0x28,%rax',
  ],
  ['x86', X86, 'i386', '90', 'movl $1, %eax; je 0x1000', 'mov $0x1,%eax; je 0x1000'],
  ['x86-16', X86, 'i8086', '90', 'mov ax, 1; call 0x2000', 'mov $0x1,%ax; call 0x2000'],
  [
    'arm',
    ARM,
    'arm',
    '00000000',
    'bl #0x1234; blx 0x2002; ldr r0, 0x1020',
    'bl 0x1234; blx 0x2002; ldr r0, [pc, #12] @ 0x1020',
  ],
  [
    'thumb',
    ARM,
    'arm -Mforce-thumb',
    'c046',
    'cpsid i; blx 0x2000; adr r0, #8; cbz r0, 0x1020',
    'cpsid i; blx 0x2000; add r0, pc, #8 @ (adr r0, 0x1014); cbz r0, 0x1020',
  ],
  ['thumb', ARM, 'arm -Mforce-thumb', 'c046', 'msr primask, r0', 'msr PRIMASK, r0'],
  [
    'arm64',
    'aarch64-linux-gnu',
    'aarch64',
    '1f2003d5',
    'bl 0x1234 <f>; adrp x0, 0x5000; ldr x0, [x1], #8',
    'bl 0x1234; adrp x0, 0x5000; ldr x0, [x1], #8',
  ],
  [
    'riscv64',
    RISCV,
    'riscv:rv64',
    '13000000',
    'call 0x1234; beqz a0, 0x1000; call 0x401008',
    'jal 0x1234; beqz a0,0x1000; auipc ra,0x400; jalr -4(ra) # 0x401008',
  ],
  ['riscv32', RISCV, 'riscv:rv32', '0100', 'j 0x1000; li a0, 1', 'j 0x1000; li a0,1'],
  [
    'mips',
    'mips-linux-gnu',
    'mips -EB',
    '00000000',
    'jal 0x1234; beqz $a0, 0x1000',
    'jal 0x1234; beqz a0,0x1000',
  ],
  ['mipsel', 'mips-linux-gnu', 'mips -EL', '00000000', 'b 0x1234; move $at, $v0', 'b 0x1234; move at,v0'],
  [
    'ppc',
    'powerpc-linux-gnu',
    'powerpc -EB',
    '60000000',
    'bl 0x1234; beq cr7, 0x1000',
    'bl 0x1234; beq cr7,0x1000',
  ],
  [
    'ppc64',
    'powerpc-linux-gnu',
    'powerpc:common64 -EB',
    '60000000',
    'ld r3, 8(r1); b 0x1000',
    'ld r3,8(r1); b 0x1000',
  ],
  [
    'm68k',
    'm68k-linux-gnu',
    'm68k',
    '4e71',
    'bra.w $1234; lea.l $1100(pc), a0',
    'braw 0x1234; lea %pc@(0x1100),%a0',
  ],
] as const;

for (const [processor, triple, machine, noOp, text, expected] of CASES)
  testNeeding(`${triple}-as`)(`assembles for ${processor}: ${text}`, async () => {
    const path = scratchFile(
      hex(await patched(processor, noOp.repeat(32), 'goto 0x1004', `assemble "${text}"`)),
    );
    const flags = `-D -b binary --adjust-vma=0x1000 --start-address=0x1004 --no-show-raw-insn -m ${machine}`;
    const lines = output(`${triple}-objdump`, ...flags.split(' '), path).match(/(?<=^ +\w+:\t).*/gm)!;
    const read = lines.slice(0, expected.split(';').length).map((line) => line.replace(/\s+/g, ' ').trim());
    expect(read.join('; ')).toBe(expected);
  });

testNeeding(`${X86}-as`)('fills the rest of the last instruction, and fits a selection', async () => {
  const code = '7405 b801000000 c3';
  expect(await patched('x86', code, 'assemble jmp 0x1007')).toBe(spaceless('eb05 b801000000 c3'));
  expect(await patched('x86', code, 'assemble xor eax, eax; ret')).toBe(spaceless('31c0c3 90909090 c3'));
  expect(await patched('x86', code, 'select 0x1001:2', 'assemble ret')).toBe(spaceless('c3 909090909090 c3'));
  await expect(patched('x86', code, 'select 0x1000:1', 'assemble mov eax, 1')).rejects.toThrow(
    'the code takes 5 bytes, and the selection has 2',
  );
  await expect(patched('x86', code, 'goto 0x1007', 'assemble mov eax, 1')).rejects.toThrow('by 4 bytes');
});

testNeeding(
  `${X86}-as`,
  `${ARM}-as`,
  'mips-linux-gnu-as',
)('writes nothing that would be wrong', async () => {
  const folder = scratchFolder();
  vi.stubEnv('TMPDIR', folder);
  for (const [processor, text, cause] of [
    ['x86-64', 'frob eax', "cannot assemble: no such instruction: `frob eax'"],
    ['x86-64', 'call nowhere', 'this file has no symbols'],
    ['x86-64', '.weak nowhere; call nowhere', 'a weak name'],
    ['x86-64', 'mov al, 0x1234', 'cannot assemble: '],
    ['x86-64', 'jmp 0x500000000', 'cannot '],
    ['x86-64', 'nop; .data; nop', 'the code needs bytes elsewhere'],
    ['arm', 'ldr r0, =0x12345678', 'needs a literal pool'],
    ['arm', 'mov r0, #1', 'quote the text'],
    ['thumb', 'b.n 0x9000', 'out of range'],
    ['mips', 'j 0x20000000', 'cannot '],
    ['mips', 'b 2*8', 'give 2*8 as one address'],
    ['6502', 'rts', 'GNU as has no 6502'],
  ] as const) {
    const { editor, run } = await imageOf(processor, '00'.repeat(16));
    await expect(run(`assemble ${text}`), text).rejects.toThrow(cause);
    expect(editor.view.document.modified).toBe(false);
  }
  expect(readdirSync(folder)).toEqual([]);
});

testNeeding(`${ARM}-as`)('assembles within an it block only what keeps it whole', async () => {
  const block = '0cbf 0120 0220 7047';
  expect(await patched('thumb', block, 'goto 0x1004', 'assemble "movne r0, #7"')).toBe(
    spaceless('0cbf 0120 0720 7047'),
  );
  await expect(patched('thumb', block, 'goto 0x1002', 'assemble "moveq r0, #256"')).rejects.toThrow(
    'must take 2 bytes',
  );
});

testNeeding(`${ARM}-gcc`)(
  'changes between ARM and Thumb to call a symbol, and leaves data alone',
  async () => {
    const path = compiled(`${ARM}-gcc`);
    const { run } = await editorOn(path);
    await run('goto-symbol main', 'assemble "bl puts; bl leave"', 'save');
    expect(output(`${ARM}-objdump`, '--disassemble=main', path)).toMatch(
      /blx\t\w+ <puts@plt>\n.*bl\t\w+ <leave>/,
    );
    await expect(run('assemble b puts')).rejects.toThrow('b cannot change to the arm code');
    await expect(run('goto-symbol leave', 'goto -1', 'nop')).rejects.toThrow('are data, not code');
  },
);

testNeeding('gcc')('a patched program runs with its new behaviour', async () => {
  const path = compiled('gcc');
  const call = /(\w+):.*\t(call|bl).*<greet>/.exec(output('objdump', '-d', path))!;
  const { run } = await editorOn(path);
  await run(`goto-address 0x${call[1]}`, 'nop', 'save');
  expect(output(path)).toBe('end\n');
  await run(`assemble ${call[2]} leave`, 'save');
  expect(output(path)).toBe('goodbye\nend\n');
  await expect(run(`assemble ${call[2]} laeve`)).rejects.toThrow(
    'there is no symbol "laeve"; did you mean "leave"?',
  );
});

testNeeding('gcc')('does not give an object file the address of another section', async () => {
  const { run } = await editorOn(compiled('gcc', ['-c', '-ffunction-sections']));
  await expect(run('goto-symbol main', 'assemble ".long greet"')).rejects.toThrow(
    'only a linker could fill in this use of "greet"',
  );
});

test('names the package of a missing assembler', async () => {
  vi.stubEnv('PATH', scratchFolder());
  await expect(patched('m68k', '4e71', 'assemble rts')).rejects.toThrow(
    'assembling this needs the program m68k-linux-gnu-as (on Debian, the package binutils-m68k-linux-gnu)',
  );
});

testNeeding('arm-none-eabi-as')('runs the assembler that HEXINK_AS names', async () => {
  vi.stubEnv('HEXINK_AS', 'arm-none-eabi-as');
  expect(await patched('thumb', 'c046', 'assemble bx lr')).toBe('7047');
  await expect(patched('x86', '90', 'assemble ret')).rejects.toThrow('cannot assemble');
});
