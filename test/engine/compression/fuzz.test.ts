// Each decoder against its real tool, and each kernel against its twin, on streams of any options, sound and damaged.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, vi } from 'vitest';
import { LzmaSymbols } from '../../../source/engine/compression/readers/lzma-symbols.js';
import { Sequences } from '../../../source/engine/compression/readers/zstd-sequences.js';
import { mayStart } from '../../../source/engine/compression/recognise.js';
import { seededBytes, testNeeding } from '../../support/scratch.js';
import { compress, mixedBytes, runDecoder, unpacked } from './streams.js';

const kernels = vi.hoisted(() => ({ areOff: false }));
vi.mock('../../../source/engine/compression/readers/kernel.js', async (original) => {
  const { withKernel } = await original();
  return { withKernel: (code, ...rest) => withKernel(kernels.areOff ? '' : code, ...rest) };
});

const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const oneOf = (...choices: string[]) => fc.noBias(fc.constantFrom(...choices));
const maybe = (option: string) => oneOf('', option);

/** Text with a drawn value in each gap. */
const drawn = (texts: TemplateStringsArray, ...gaps: fc.Arbitrary<unknown>[]) =>
  fc.tuple(...gaps).map((values) => String.raw(texts, ...values));

const LZMA = drawn`preset=${between(0, 6)},dict=${oneOf('4k', '6k', '64k', '1M')},pb=${between(0, 4)},${oneOf('lc=3', 'lc=4', 'lc=0,lp=4', 'lc=1,lp=2')},nice=${between(8, 273)}`;
const XZ_FILTER = oneOf(
  '',
  '',
  '',
  '--x86',
  '--arm',
  '--armthumb',
  '--arm64',
  '--powerpc',
  '--sparc',
  '--ia64',
  '--delta=dist=3',
);

const TOOLS = {
  gzip: ['gzip', drawn`-${between(1, 9)} ${maybe('--rsyncable')} ${maybe('FILE')}`],
  bzip2: ['bzip2', drawn`-${between(1, 9)}`],
  lzma: ['xz -Flzma', drawn`--lzma1=${LZMA}`],
  xz: [
    'xz',
    drawn`-C${oneOf('none', 'none', 'crc32', 'crc64', 'sha256')} -T${between(1, 2)} ${maybe('--block-size=9k')} ${XZ_FILTER} --lzma2=${LZMA}`,
  ],
  zstd: [
    'zstd',
    drawn`${fc.oneof(drawn`-${between(1, 19)}`, drawn`--fast=${between(1, 9)}`)} --zstd=wlog=${between(10, 20)},mml=${between(3, 7)} ${oneOf('', '--no-check', '--no-check')} ${oneOf('', '', '--target-compressed-block-size=300', '--no-compress-literals')} ${maybe('FILE')}`,
  ],
  lz4: [
    'lz4',
    fc.oneof(
      drawn`-l -${between(1, 9)}`,
      drawn`-${between(1, 12)} -B${oneOf('4', '7', '100')} ${maybe('-BD')} ${maybe('-BX')} ${maybe('--no-frame-crc')} ${maybe('--content-size FILE')}`,
    ),
  ],
} as const;

const PROGRAM = readFileSync('/bin/sh');
const TEXT = readFileSync('package-lock.json');
const stretchOf = (file: Buffer) => (size: number, seed: number) =>
  Buffer.alloc(size, file.subarray(seed % (file.length >> 1)));
const KINDS = [
  (size: number, seed: number) => mixedBytes(size, seed, 1 + (seed % 3000)),
  (size: number, seed: number) => seededBytes(size, seed).map((byte) => byte % (2 + (seed % 40))),
  (size: number, seed: number) => Buffer.alloc(size, seededBytes(1 + (seed % 20), seed)),
  stretchOf(PROGRAM),
  stretchOf(TEXT),
];

/** One to three stretches of different kinds. The longest take a small window round. */
const contents = (longest: number) =>
  fc.array(
    fc.tuple(
      between(0, KINDS.length - 1),
      fc.oneof(between(0, 300), between(0, longest)),
      between(0, 2 ** 30),
    ),
    { minLength: 1, maxLength: 3 },
  );
const contentOf = (parts) => Buffer.concat(parts.map(([kind, size, seed]) => KINDS[kind](size, seed)));

const HARMS = {
  flip: (bytes: Buffer, at: number, value: number) =>
    Buffer.from(bytes).fill(bytes[at] ^ (1 << (value & 7)), at, at + 1),
  set: (bytes: Buffer, at: number, value: number) => Buffer.from(bytes).fill(value, at, at + 1),
  drop: (bytes: Buffer, at: number, value: number) =>
    Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + (value & 3))]),
  add: (bytes: Buffer, at: number, value: number) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.of(value), bytes.subarray(at)]),
};

/** A place is anywhere, or near the start, or near the end. */
const harms = (count: number) =>
  fc.array(
    fc.tuple(
      oneOf('flip', ...Object.keys(HARMS)),
      fc.oneof(between(0, 2 ** 30), between(-40, 80)),
      between(0, 255),
    ),
    { minLength: count, maxLength: count },
  );
const harmed = (stream: Buffer, [harm, place, value]) =>
  HARMS[harm](stream, (place + 40 * stream.length) % stream.length, value);

/** The outcome, which must be the same with and without the kernels. */
async function unpackedBothWays(packing, stream: Buffer) {
  const { output, ...outcome } = await unpacked(packing, stream);
  if (['xz', 'lzma', 'zstd'].includes(packing)) {
    kernels.areOff = true;
    const twin = await unpacked(packing, stream).finally(() => (kernels.areOff = false));
    expect({ ...twin, output: twin.output.equals(output) }).toEqual({ ...outcome, output: true });
  }
  return { output, ...outcome };
}

const startsWith = (bytes: Buffer, start: Buffer) => bytes.subarray(0, start.length).equals(start);

describe.each(Object.entries(TOOLS))('%s', (packing, [tool, options]) => {
  const withTool = testNeeding(tool.split(' ')[0]);

  withTool('a sound stream gives its content, and a cut one as much of it as the tool does', () =>
    fc.assert(
      fc.asyncProperty(options, contents(400_000), between(0, 2 ** 30), async (chosen, parts, place) => {
        const content = contentOf(parts);
        const stream = compress(tool, chosen, content);
        const { output, ...outcome } = await unpackedBothWays(packing, stream);
        expect([outcome, output.equals(content)]).toEqual([{ length: stream.length }, true]);
        expect(mayStart(packing, stream)).toBe(true);

        const cut = stream.subarray(0, place % stream.length);
        const ours = await unpackedBothWays(packing, cut);
        const theirs = runDecoder(tool, cut);
        // Nothing tells that a legacy frame of LZ4 is cut between its blocks.
        if (!theirs.isSound)
          expect([ours.error, ours.offset]).toEqual([expect.stringContaining('unexpected end'), cut.length]);
        expect([startsWith(content, ours.output), startsWith(ours.output, theirs.stdout)]).toEqual([
          true,
          true,
        ]);
      }),
      { numRuns: 10, endOnFailure: true },
    ),
  );

  withTool('damage is judged as the tool judges it', () =>
    fc.assert(
      fc.asyncProperty(options, contents(6000), harms(12), async (chosen, parts, changes) => {
        const content = contentOf(parts);
        const sound = compress(tool, chosen, content);
        for (const change of changes) {
          const stream = harmed(sound, change);
          const { length, error, offset, output } = await unpackedBothWays(packing, stream);
          // An .lzma file has no magic, so xz takes only the usual header for one. Others write any.
          if (packing === 'lzma' && sound.compare(stream, 0, 5, 0, 5) !== 0) continue;
          // The format forbids it. The tool writes zeros for it, which may happen to be right.
          if (packing === 'lz4' && error?.includes('distance of 0')) continue;
          const { isSound, stdout } = runDecoder(tool, stream.subarray(0, length));
          const theirs = isSound ? stdout : undefined;
          const note = `${change}: ${error}`;
          if (!error) expect(theirs?.equals(output), note).toBe(true);
          // Without a checksum, zstd and lz4 make wrong content of some blocks that break the rules.
          else if (packing === 'zstd' || packing === 'lz4')
            expect(theirs?.equals(content), note).not.toBe(true);
          else expect(theirs, note).toBeUndefined();
          // The other tools write on past damage, and xz leaves its last bytes unfiltered.
          if (tool.startsWith('xz') && !/--(?!lzma|block)/.test(chosen))
            expect(startsWith(output, stdout), note).toBe(true);
          expect(offset > stream.length, note).toBe(false);
        }
      }),
      { numRuns: 10, endOnFailure: true },
    ),
  );
});

describe.each(['zstd', 'lzma'] as const)('the kernel for %s', (packing) => {
  const [tool, options] = TOOLS[packing];
  const withTool = testNeeding(tool.split(' ')[0]);

  withTool('agrees with its twin on damage anywhere in a long stream', () =>
    fc.assert(
      fc.asyncProperty(options, contents(300_000), harms(20), async (chosen, parts, changes) => {
        const sound = compress(tool, chosen, contentOf(parts));
        for (const change of changes) await unpackedBothWays(packing, harmed(sound, change));
      }),
      { numRuns: 3, endOnFailure: true },
    ),
  );

  withTool('does the work, while another stream has an instance too', async () => {
    const twin =
      packing === 'zstd'
        ? vi.spyOn(Sequences.prototype, 'execute')
        : vi.spyOn(LzmaSymbols.prototype, 'decode');
    const originals = [1, 2].map((seed) => mixedBytes(700_000, seed));
    const small = packing === 'zstd' ? '--zstd=wlog=17' : '--lzma1=preset=0,dict=64k';
    const streams = originals.map((content) => compress(tool, small, content));
    const outcomes = await Promise.all(streams.map((stream) => unpacked(packing, stream)));
    expect(outcomes.map(({ output }, index) => output.equals(originals[index]))).toEqual([true, true]);
    // The last few bytes of LZMA are left to the twin.
    expect(twin).toHaveBeenCalledTimes(packing === 'zstd' ? 0 : streams.length);
    twin.mockRestore();
  });
});

testNeeding('bzip2')(
  'a randomised block of bzip2 is read only if it is too short for that to matter',
  async () => {
    for (const size of [617, 618]) {
      const stream = compress('bzip2', '-9', Buffer.from(Array.from({ length: size }, (_, at) => at % 251)));
      stream[14] |= 0x80;
      const { error } = await unpacked('bzip2', stream);
      expect([!error, runDecoder('bzip2', stream).isSound]).toEqual([size === 617, size === 617]);
    }
  },
);
