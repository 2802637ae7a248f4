import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HexinkError } from '../../../source/engine/base/errors.js';
import { Job } from '../../../source/engine/base/job.js';
import { DecodingBudget } from '../../../source/engine/compression/limits.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { confirmTemplate } from '../../../source/engine/scan/confirm-template.js';
import { TemplateLibrary } from '../../../source/engine/templates/library.js';
import { FieldTree } from '../../../source/engine/templates/tree.js';
import { compiled, fatMachO, machO, output, programIn } from '../../support/executables.js';
import { hex, seededBytes, testNeeding } from '../../support/scratch.js';

const MINGW = 'x86_64-w64-mingw32-gcc';
const matches = (text: string, pattern: RegExp) => [...text.matchAll(pattern)];

/** The code is where objdump has it, and every function or variable where nm has it. */
async function expectLikeTools(path: string, processor: string, objdump: string, nm: string) {
  const read = await programIn(path);
  const { program, symbols, named, warnings } = read;
  expect(warnings).toEqual([]);
  const sections = matches(
    output(objdump, '-h', path),
    /^ +\d+ (\S+) +(\w+) +(\w+) +\w+ +(\w+) .*\n.*CODE/gm,
  );
  expect(program.code.map(({ name, start, end, address }) => [name, end - start, address, start])).toEqual(
    sections
      .map(([, name, ...numbers]) => [name, ...numbers.map((digits) => BigInt(`0x${digits}`))])
      .filter(([, size]) => size),
  );
  const listed = matches(output(nm, path), /^(\w+) [TtDdBb] ([^.$]\S*)$/gm);
  expect(listed.length).toBeGreaterThan(4);
  expect(symbols.map(({ name, address }) => `${name} ${address}`)).toEqual(
    expect.arrayContaining(listed.map(([, digits, name]) => `${name} ${BigInt(`0x${digits}`)}`)),
  );
  expect(symbols.filter(({ name }) => /^\$[adtx]/.test(name))).toEqual([]);
  expect(program.stretchAt(named('greet').offset!)).toMatchObject({ processor, label: 'greet' });
  return read;
}

for (const [prefix, processor, ...flags] of [
  ['', 'x86-64'],
  ['', 'x86-64', '-no-pie', '-fcf-protection', '-Wl,-z,ibtplt'],
  ['', 'x86', '-m32', '-shared', '-nostdlib', '-fPIC'],
  ['aarch64-linux-gnu-', 'arm64'],
  ['arm-linux-gnueabihf-', 'thumb'],
  ['arm-linux-gnueabihf-', 'arm', '-marm'],
  ['riscv64-linux-gnu-', 'riscv64'],
] as const)
  testNeeding(`${prefix || 'x86_64-linux-gnu-'}gcc`)(
    `reads an ELF for ${processor} ${flags.join(' ')}`,
    async () => {
      const tool = (name: string) => (prefix || 'x86_64-linux-gnu-') + name;
      const path = compiled(tool('gcc'), flags);
      const { symbols } = await expectLikeTools(path, processor, tool('objdump'), tool('nm'));
      const stubs = matches(output(tool('objdump'), '-d', path), /^(\w+) <(\w+@plt)>:/gm);
      expect(stubs.map(([, , name]) => name)).toContain('puts@plt');
      expect(symbols.filter(({ name }) => name.endsWith('@plt'))).toMatchObject(
        stubs.map(([, digits, name]) => ({ name, address: BigInt(`0x${digits}`) })),
      );
    },
  );

for (const [target, processor] of [
  ['mips', 'mips'],
  ['mipsel', 'mipsel'],
  ['powerpc', 'ppc'],
  ['riscv32', 'riscv32'],
  ['aarch64_be', 'arm64'],
] as const)
  testNeeding('clang', 'objdump')(
    `reads an object for ${target}, whose sections all start at 0`,
    async () => {
      const path = compiled('clang', ['-c', '-ffunction-sections', '-target', `${target}-linux-gnu`]);
      const { program, named } = await expectLikeTools(path, processor, 'objdump', 'nm');
      for (const name of ['greet', 'main']) {
        const { address, offset } = named(name);
        expect(program.offsetOf(address + 2n, offset)).toBe(offset! + 2n);
        expect(program.symbolAt(address + 2n, offset)).toEqual({ name, address });
      }
    },
  );

testNeeding('clang')('names a processor that it cannot read, unless another is given', async () => {
  for (const [target, name] of [
    ['armeb', 'big-endian ARM'],
    ['powerpc64le', 'little-endian ppc64'],
    ['mips64', 'MIPS64'],
    ['s390x', 'machine EM_S390'],
  ]) {
    const path = compiled('clang', ['-c', '-w', '-target', `${target}-linux-gnu`]);
    await expect(programIn(path)).rejects.toThrow(`hexink cannot read code for ${name}`);
    const { program, named } = await programIn(path, { processor: 'm68k' });
    expect(program.stretchAt(named('greet').offset!).processor).toBe('m68k');
  }
});

testNeeding('arm-linux-gnueabihf-gcc')('follows the marks of ARM, Thumb and data', async () => {
  const source = '.arm\nfirst: nop\n.thumb\nnop\nplain: nop\n.word 1\n.arm\nnop\n';
  const path = compiled('arm-linux-gnueabihf-gcc', ['-c'], source, 'source.s');
  const kinds = async (processor?: 'thumb') => {
    const { program } = await programIn(path, { processor });
    return [0n, 4n, 6n, 8n, 12n].map((at) => program.stretchAt(program.code[0]!.start + at).processor);
  };
  expect(await kinds()).toEqual(['arm', 'thumb', 'thumb', undefined, 'arm']);
  expect(await kinds('thumb')).toEqual(['thumb', 'thumb', 'thumb', undefined, 'thumb']);
});

testNeeding('arm-linux-gnueabihf-gcc')('tells Thumb by the entry point of a stripped program', async () => {
  const { program, named } = await programIn(compiled('arm-linux-gnueabihf-gcc', ['-s']));
  expect(program.code.map(({ start }) => program.stretchAt(start).processor).join()).toBe(
    'arm,arm,thumb,arm',
  );
  expect(named('entry').address % 2n).toBe(0n);
});

testNeeding('gcc', 'llvm-objcopy')(
  'takes segments and dynamic symbols where there are no sections',
  async () => {
    const path = compiled('gcc', ['-rdynamic']);
    const whole = await programIn(path);
    output('llvm-objcopy', '--strip-sections', path);
    const { program, named } = await programIn(path);
    expect(program.code).toMatchObject([{ address: whole.program.code[0]!.address }]);
    expect(named('greet')).toEqual(whole.named('greet'));
    expect(named('entry').address).toBe(whole.named('_start').address);
  },
);

testNeeding('gcc')('moves the lowest address of an executable to the base', async () => {
  const path = compiled('gcc');
  const greet = (await programIn(path)).named('greet');
  const { program, named } = await programIn(path, { base: 0x5555_0000n });
  expect(named('greet')).toEqual({ ...greet, address: greet.address + 0x5555_0000n });
  expect(program.symbolAt(named('greet').address + 1n)?.name).toBe('greet');
  expect(program.symbolAt(greet.address)).toBeUndefined();
});

testNeeding(MINGW)('reads the sections, COFF symbols, imports and exports of a PE', async () => {
  const tools = ['x86_64-w64-mingw32-objdump', 'x86_64-w64-mingw32-nm'] as const;
  const path = compiled(MINGW, ['-shared']);
  const whole = await expectLikeTools(path, 'x86-64', ...tools);
  output('x86_64-w64-mingw32-strip', path);
  const { named } = await programIn(path);
  for (const name of ['greet', 'limit', '__imp_puts'])
    expect(named(name).address).toBe(whole.named(name).address);
  expect(named('entry').address).toBe(whole.named('DllMainCRTStartup').address);
});

testNeeding(
  'clang',
  'ld.lld',
  'llvm-nm',
)('reads each slice of a fat Mach-O by itself', async () => {
  const path = fatMachO();
  const both = await programIn(path);
  for (const [slice, processor] of [
    ['x86_64', 'x86-64'],
    ['arm64', 'arm64'],
  ] as const) {
    const { program } = await programIn(path, { processor });
    expect(program.code.length * 2).toBe(both.program.code.length);
    const listed = matches(output('llvm-nm', `--arch=${slice}`, path), /^(\w+) [Tt] (_[a-z]+)$/gm);
    expect(listed).toHaveLength(4);
    for (const [, digits, label] of listed) {
      const offset = program.offsetOf(BigInt(`0x${digits}`))!;
      expect(both.program.stretchAt(offset)).toMatchObject({ processor, label });
    }
    const text = output('llvm-objdump', '--macho', '-d', `--arch=${slice}`, path);
    expect(program.symbolAt(BigInt(/(0x\w+) \S+ symbol stub for: _puts/.exec(text)![1]!))?.name).toBe(
      '_puts@stub',
    );
  }
});

testNeeding('clang', 'ld.lld')('takes the jump table of a Mach-O for data', async () => {
  const cases = [1, 2, 3, 4, 5].map((n) => `case ${n}: return f(${n}) * ${n + 2};`).join('');
  const source = `int f(int); int pick(int x) { switch (x) { ${cases} } return 0; } int main() { return 0; }`;
  const { program, named } = await programIn(machO('x86_64', source));
  const table = program.stretchAt(program.stretchAt(named('_pick').offset!).end);
  expect([table.processor, table.end - table.start]).toEqual([undefined, 20n]);
});

testNeeding(
  'gcc',
  MINGW,
  'clang',
  'ld.lld',
)('is found with its exact size when other bytes follow', async () => {
  const library = new TemplateLibrary();
  const bare = compiled('gcc');
  output('llvm-objcopy', '--strip-sections', bare);
  const files = {
    elf: [compiled('gcc'), compiled('gcc', ['-c']), bare],
    pe: [compiled(MINGW), compiled(MINGW, ['-s'])],
    macho: [machO('arm64'), fatMachO(), compiled('clang', ['-c', '-target', 'x86_64-apple-macos11'])],
  };
  for (const [format, paths] of Object.entries(files))
    for (const bytes of paths.map((path) => readFileSync(path))) {
      const content = Rope.of(Buffer.concat([seededBytes(77), bytes, seededBytes(5000, 2)]));
      const found = await confirmTemplate(
        library.get(format),
        content,
        77n,
        new Job(),
        new DecodingBudget(content.size),
      );
      expect([format, found?.size]).toEqual([format, BigInt(bytes.length)]);
      expect(found!.description).not.toContain('checksum');
    }
});

testNeeding('gcc')('warns of a damaged table, and keeps the rest', async () => {
  const bytes = readFileSync(compiled('gcc'));
  const [table, count] = [Number(bytes.readBigUInt64LE(0x28)), bytes.readUInt16LE(0x3c)];
  const headers = Array.from({ length: count }, (_, index) => table + 64 * index);
  bytes.writeUInt32LE(9999, headers.find((at) => bytes.readUInt32LE(at + 4) === 2)! + 40);
  const { warnings, named } = await programIn(bytes);
  expect(warnings).toEqual([expect.stringMatching(/^\d+ symbols cannot be read: .*no element 9999/)]);
  expect(named('puts@plt')).toBeDefined();
});

testNeeding(
  'gcc',
  MINGW,
  'clang',
  'ld.lld',
)('gives every offset a stretch, whatever is damaged', async () => {
  const files = [compiled('gcc'), compiled(MINGW, ['-s']), machO('x86_64')].map((path) => readFileSync(path));
  const blows = fc.array(fc.tuple(fc.integer({ min: -2200, max: 1200 }), fc.constantFrom(0, 1, 0x80, 0xff)), {
    size: 'large',
  });
  const property = fc.asyncProperty(fc.constantFrom(...files), blows, async (file, changes) => {
    const bytes = Buffer.from(file);
    for (const [at, value] of changes) bytes[at < 0 ? bytes.length + at : at] = value;
    const { program } = await programIn(bytes, { processor: 'x86' });
    for (let offset = 0n; offset < bytes.length;) {
      const { start, end } = program.stretchAt(offset);
      if (start !== offset || end <= offset) expect.fail(`${start}..${end} is given for ${offset}`);
      offset = end;
    }
  });
  await fc.assert(property, { numRuns: 60 });
});

test('an image is one mapping at its base, and its processor is never guessed', async () => {
  const { program } = await programIn(hex('90 90 c3'), { processor: 'x86', base: 0x7c00n });
  expect(program.code).toMatchObject([{ start: 0n, end: 3n, address: 0x7c00n }]);
  expect([0x7bffn, 0x7c02n, 0x7c03n].map((at) => program.offsetOf(at))).toEqual([undefined, 2n, undefined]);
  await expect(programIn(hex('90 90 c3'))).rejects.toThrow(
    new HexinkError('the processor is not known; give it with --arch'),
  );
});

test('an image has a mapping for each run of its own addresses', async () => {
  const addresses = {
    toAddress: (at: bigint) => at + (at < 5n ? 0x100n : 0x200n),
    toOffset: () => undefined,
  };
  const { program } = await programIn(new Uint8Array(9), { processor: 'x86', addresses });
  expect(program.code).toMatchObject([
    { start: 0n, end: 5n, address: 0x100n },
    { start: 5n, end: 9n, address: 0x205n },
  ]);
});

test("a user's template declares symbols row by row, up to the limit", async () => {
  const read = (bytes: Buffer, symbol: object) => {
    const declares = [
      { kind: 'processor', name: "'6502'" },
      { kind: 'mapping', from: 0, to: '$dataSize', address: 0x8000, code: true },
      { kind: 'symbol', ...symbol },
    ];
    const Data = { endianness: 'big', Fields: [{ name: 'size', type: 'u8' }], declares };
    const { template } = new TemplateLibrary().add({ TemplateName: 'rom', Data });
    return programIn(bytes, { tree: new FieldTree(template, Rope.of(bytes)) });
  };
  const { symbols } = await read(hex('09 8003 01 61 8001 02 6263'), {
    rows: 'size',
    step: '3 + length',
    let: { at: '1 + row', length: 'u8(at + 2)' },
    name: 'text(at + 3, length)',
    address: 'unsigned(at, 2)',
  });
  expect(symbols).toMatchObject([
    { name: 'bc', offset: 1n },
    { name: 'a', offset: 3n },
  ]);
  const long = Buffer.alloc(1024, 'x');
  const { warnings } = await read(long, { rows: '1 << 40', name: 'text(0, 1024)', address: 0 });
  expect(warnings).toEqual(['only the first 65,534 symbols are read: the rest pass a limit']);
  const endless = await read(long, { rows: '1 << 40', if: '0', name: "''", address: 0 });
  expect(endless.warnings).toEqual([expect.stringContaining('the limit of 100,256 rows')]);
});
