// What real tools print comes back as the bytes that they were given, or is refused: never as other bytes.
import { execFileSync, spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect } from 'vitest';
import { HexinkError } from '../../../source/engine/base/errors.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { readText } from './read-text.js';

const stretchOf = (alphabet: string) =>
  fc.array(fc.constantFrom(...Buffer.from(alphabet, 'latin1')), { maxLength: 20, size: 'max' });
/** Text that looks like hex, blanks, bars, values that look octal or binary, and rows that repeat. */
const AWKWARD = fc
  .array(
    fc.oneof(
      ...['ab12 ', 'abcdef0123456789', ' |<>*.a-:', '\0\x01\x10\x11', 'deno'].map(stretchOf),
      fc.array(fc.nat(255), { maxLength: 20 }),
      fc.tuple(fc.nat(150), fc.constantFrom(0, 0x20, 0x61)).map(([n, byte]) => new Array(n).fill(byte)),
    ),
    { minLength: 1, maxLength: 4 },
  )
  .map((stretches) => Buffer.from(stretches.flat()))
  .filter((bytes) => bytes.length > 0);
const ORDINARY = Buffer.concat([
  Buffer.from('Hello, world!\n'),
  seededBytes(300),
  Buffer.alloc(90),
  seededBytes(9),
]);

/** `read` must be read for ordinary bytes. `more` may be refused. */
const TOOLS: Record<string, { read: string[]; more?: string[] }> = {
  xxd: {
    read: [
      '',
      '-a',
      '-b',
      '-b -g2',
      '-b -c4',
      '-c1',
      '-c7 -g3',
      '-c256',
      '-d',
      '-d -a',
      '-e',
      '-e -g8',
      '-e -a -u',
      '-E',
      '-g0',
      '-g1',
      '-g1 -c8',
      '-g4',
      '-g8 -u',
      '-i',
      '-i -c3',
      '-o 4660',
      '-d -o 100',
      '-p',
      '-p -c0',
      '-p -u -c5',
    ],
    more: [
      '-e -E',
      '-b -E',
      '-e -c8',
      '-e -g16',
      '-e -g8 -c12',
      '-g4 -E',
      '-g1 -E',
      '-b -d -a',
      '-c2',
      '-g4 -c4',
    ],
  },
  hexdump: { read: ['', '-v', '-C', '-Cv', '-b', '-c', '-d', '-o', '-x'], more: ['-x -c', '-C -b'] },
  od: {
    read: [
      '',
      '-b',
      '-c',
      '-d',
      '-x',
      '-v -tx1',
      '-Ax -tx1z',
      '-Ad -tx1',
      '-An -v -tx1',
      '-An -v -tx1z',
      '-tx2z',
      '-tx4',
      '-Ax -tx8',
      '-to4',
      '-tu1',
      '-w8 -tx1',
      '--endian=big -tx4z',
    ],
    more: [
      '-An',
      '-An -tx1',
      '-td1',
      '-td2',
      '-tu4',
      '-w4 -c',
      '-w8 -c',
      '-w32 -c',
      '-w8 -x',
      '-w2',
      '-Ad -x',
      '-tf4',
      '-Ax -tu1z',
      '-w1 -tx1',
    ],
  },
  objdump: {
    read: ['-s -b binary', '-s -b binary --adjust-vma=0x401000', '-s -b binary --adjust-vma=0x80000000'],
  },
  hexyl: { read: ['', '--color never', '--border ascii', '-v'], more: ['--border none'] },
};

async function check(program: string, flags: string, data: Buffer, folder: string, mustRead: boolean) {
  const path = scratchFile(data, 'data.bin', folder);
  const text = String(spawnSync(program, [...flags.split(' ').filter(Boolean), path]).stdout);
  for (const from of [undefined, 'xxd', 'hexdump'] as const) {
    const isMeant = !from || from === (program === 'xxd' ? 'xxd' : 'hexdump');
    const result = await readText(text, { from }).catch((error) => {
      if (!(error instanceof HexinkError)) throw error;
      return mustRead && isMeant ? error.message : undefined;
    });
    if (result !== undefined)
      expect(result, `${program} ${flags} from ${from}\n${text}`).toBe(data.toString('hex'));
  }
}

for (const [program, { read, more = [] }] of Object.entries(TOOLS)) {
  testNeeding(program)(`${program}: ordinary bytes are read back`, async () => {
    const folder = scratchFolder();
    for (const flags of [...read, ...more])
      await check(program, flags, ORDINARY, folder, read.includes(flags));
  });

  testNeeding(program)(`${program}: awkward bytes are read back or refused`, async () => {
    const folder = scratchFolder();
    const flags = fc.constantFrom(...read, ...more);
    const property = fc.asyncProperty(flags, AWKWARD, (each, data) =>
      check(program, each, data, folder, false),
    );
    await fc.assert(property, { numRuns: 8 * (read.length + more.length) });
  });
}

testNeeding(
  'gdb',
  'readelf',
  'objcopy',
)('the data of an object file, as gdb and readelf show it', async () => {
  const cwd = scratchFolder();
  const run = (program: string, ...args: string[]) => String(execFileSync(program, args, { cwd }));
  scratchFile(ORDINARY, 'data.bin', cwd);
  run('objcopy', '-I', 'binary', '-O', 'elf32-little', 'data.bin', 'data.o');
  const examine = (format: string) => readText(run('gdb', '-nx', '-batch', '-ex', `x/${format} 0`, 'data.o'));
  expect(await readText(run('readelf', '-x', '.data', 'data.o'))).toBe(ORDINARY.toString('hex'));
  expect(await examine(`${ORDINARY.length}xb`)).toBe(ORDINARY.toString('hex'));
  for (const format of ['9xh', '9xw', '9ub', '9ob', '9tb', '9cb', '1ub']) {
    await expect(examine(format), format).rejects.toThrow('cannot paste');
  }
});
