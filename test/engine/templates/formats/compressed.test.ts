// xz, zstd, bzip2 and lz4, each judged by its own tool.
import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { Rope } from '../../../../source/engine/document/rope.js';
import { FieldTree } from '../../../../source/engine/templates/tree.js';
import { editorOn } from '../../../support/editor.js';
import { groups, labels, numbers, testFormat } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { hex, seededBytes, testNeeding } from '../../../support/scratch.js';
import { library, report } from '../../../support/templates.js';
import { damaged, decodedBy, mixedBytes, through } from '../../compression/streams.js';

const SKIPPABLE = String.raw`printf '\x53\x2a\x4d\x18\3\0\0\0abc'`;

const parse = (name: string, bytes: Buffer) =>
  report(new FieldTree(library.get(name).template, Rope.of(bytes)));
const checksums = ({ all }) => Object.values(all).flatMap(({ checksum }) => checksum ?? []);
const within = ({ all }, pattern: RegExp) =>
  Object.keys(all)
    .filter((path) => pattern.test(path))
    .map((path) => all[path]);

testFormat(
  'xz',
  ['xz'],
  `{ seq 9000 | xz -0 --block-size=20000; head -c 8 /dev/zero; xz < /dev/null; seq 99 | xz -Cnone
  seq 9000 | xz -T2 -Csha256 --x86=start=16 --delta=dist=4 --lzma2=dict=12k; echo a | xz -0 -Ccrc32; } > file`,
  (parsed, shell) => {
    const rows = (kind: string) =>
      groups(shell('xz --robot -lvv file'), new RegExp(`^${kind}\t(.*)`, 'gm')).map((row) => row.split('\t'));
    expect(parsed.all.streams.fields.map(({ offset, meaning }) => [offset, meaning])).toEqual(
      rows('stream').map((row) => [Number(row[2]), row[7]]),
    );
    expect(
      within(parsed, /blocks\[\d+]$/).map(({ offset, size, meaning }) => [offset, size, meaning]),
    ).toEqual(rows('block').map((row) => [Number(row[3]), Number(row[5]), `${row[6]} bytes`]));
    expect(parsed.values['streams[3].blocks[0].check']).toBe(rows('block')[4][9]);
    expect(labels(parsed.all['streams[3].blocks[0].block_header.filter_flags'])).toEqual([
      'x86',
      'Delta',
      'LZMA2',
    ]);
    expect(parsed.all['streams[0].stream_padding'].size).toBe(8);
    expect(checksums(parsed)).toEqual(Array(5 * 3 + 6 + 5).fill('ok'));
  },
);

testFormat(
  'zstd',
  ['zstd'],
  `seq 60000 > a; seq 200 > b; head -c 300000 /dev/zero > c
  { ${SKIPPABLE}; zstd -c a b; zstd --no-check < c; zstd < /dev/null; } > file`,
  (parsed, shell) => {
    const listing = shell('zstd -lv file 2>&1');
    const count = (kind: string) => labels(parsed.all.frames).filter((label) => label === kind).length;
    expect([count('Zstandard'), count('skippable')]).toEqual(numbers(listing, /Frames: (\d+)/g));
    expect(within(parsed, /Frame_Content_Size$/).map(({ meaning }) => meaning)).toEqual(
      [...numbers(shell('stat -c %s a b'), /(\d+)/g), 0].map((size) => `${size} bytes`),
    );
    expect(labels(parsed.all['frames[3].blocks'])).toContain('RLE_Block');
    expect(parsed.values['frames[0].User_Data']).toBe('616263');
    expect(checksums(parsed)).toEqual(['ok', 'ok', 'ok']);
  },
);

testFormat(
  'lz4',
  ['lz4'],
  `seq 30000 > a
  { lz4 -c -B4 -BD -BX --content-size a; ${SKIPPABLE}; lz4 -l < a; echo a | lz4 --no-frame-crc; } > file`,
  (parsed, shell) => {
    const kinds = { LZ4Frame: 'LZ4', SkippableFrame: 'skippable', LegacyFrame: 'legacy' };
    const listed = groups(shell('lz4 -v --list file 2>&1'), /^ +\d+ +(\w+Frame)/gm);
    expect(labels(parsed.all.frames)).toEqual(listed.map((kind) => kinds[kind]));
    expect(parsed.values['frames[0].frame_descriptor.content_size']).toBe(Number(shell('stat -c %s a')));
    expect(labels(parsed.all['frames[3].blocks'])).toEqual(['uncompressed']);
    expect(checksums(parsed)).toEqual(Array(1 + 3 + 1 + 1).fill('ok'));
  },
);

testFormat(
  'bzip2',
  ['bzip2', 'bzip2recover'],
  '{ seq 70000 | bzip2 -1; bzip2 < /dev/null; echo a | bzip2; } > file',
  (parsed, shell) => {
    const starts = within(parsed, /blocks\[\d+]\.shift$/).map(({ offset, value }) => 8 * offset + value + 48);
    expect(starts).toEqual(numbers(shell('bzip2recover file 2>&1'), /runs from (\d+) to \d+$/gm));
    expect(within(parsed, /stream_crc$/).map(({ meaning }) => meaning)).toEqual(
      groups(shell('bzip2 -tvvvv file 2>&1'), /combined CRCs: stored = 0x(\w+)/g),
    );
    expect(checksums(parsed)).toEqual(Array(starts.length + 3).fill('ok'));
  },
);

/** Small files of each format, which between them have every kind of checksum and none. */
const VARIANTS = {
  xz: ['-0', '-0 -Cnone', '-0 -Ccrc32 --block-size=150', '-T2 -Csha256 --arm --lzma2=preset=0'],
  zstd: ['-3', '--no-check'],
  lz4: ['-1', '-BX -B100', '--no-frame-crc', '-l'],
  bzip2: ['-1'],
};

const CONTENT = mixedBytes(300, 7, 80);

describe.each(Object.entries(VARIANTS))('%s', (name, variants) => {
  const withTool = testNeeding(name);
  const files = () => variants.map((options) => through(`${name} ${options}`, CONTENT));
  const verdicts = async (bytes: Buffer) => [
    (await parse(name, bytes)).error === undefined,
    decodedBy(name, bytes) !== undefined,
  ];

  withTool('a file that is cut anywhere is damaged', async () => {
    for (const [index, file] of files().entries()) {
      const clean = [];
      for (let end = 1; end < file.length; end++)
        if (!(await parse(name, file.subarray(0, end))).error) clean.push(end);
      // Nothing marks the end of a legacy frame.
      expect(clean).toEqual(variants[index] === '-l' ? [4] : []);
    }
  });

  withTool('what follows the end is judged as the tool does', async () => {
    const [file] = files();
    const starts = [1, 2, 3, 4, 5].map((length) => file.subarray(0, length));
    for (const tail of [
      hex('00'),
      hex('00000000'),
      hex('0000000000'),
      Buffer.from('some text'),
      ...starts,
      file,
    ]) {
      const [ours, theirs] = await verdicts(Buffer.concat([file, tail]));
      expect(ours, tail.toString('hex')).toBe(theirs);
    }
    const { all } = await parse(name, Buffer.concat([file, Buffer.from('some text')]));
    expect(all.trailing_data).toMatchObject({ offset: file.length, size: 9 });
  });

  withTool('damage is judged as the tool does', () =>
    fc.assert(
      fc.asyncProperty(fc.oneof(...files().map(damaged)), async (bytes) => {
        const parsed = await parse(name, bytes);
        const theirs = decodedBy(name, bytes);
        // The tools make wrong content of some blocks that break the rules, and zstd is given no dictionary.
        if (parsed.error) expect(theirs?.equals(CONTENT), parsed.error).not.toBe(true);
        else if (within(parsed, /Dictionary_ID$/).length === 0) expect(theirs).toBeDefined();
      }),
      { numRuns: 80 },
    ),
  );
});

async function mended(bytes: Buffer, ...commands: string[]) {
  const editor = await editorOn(bytes);
  await editor.run(...commands, 'fix-checksums');
  return editor.bytes();
}

const NOISE = seededBytes(500);
const EDITED = Buffer.concat([hex('0102'), NOISE.subarray(2)]);

for (const [name, options, path] of [
  ['xz', '-0', 'streams[0].blocks[0].compressed_data[0].data'],
  ['xz', '-0 -Ccrc32', 'streams[0].blocks[0].compressed_data[0].data'],
  ['xz', '-0 -Csha256', 'streams[0].blocks[0].compressed_data[0].data'],
  ['zstd', '', 'frames[0].blocks[0].Block_Content'],
  ['lz4', '-BX', 'frames[0].blocks[0].data'],
]) {
  testNeeding(name)(`${name} ${options}: stored bytes can be edited, and the checksums mended`, async () => {
    const file = through(`${name} ${options}`, NOISE);
    expect(await mended(file)).toEqual(file);
    expect(decodedBy(name, await mended(file, `field-set ${path} "${EDITED.toString('hex')}"`))).toEqual(
      EDITED,
    );
  });
}

testNeeding('xz', 'lz4')('the checksum of an edited header is mended', async () => {
  const xz = await mended(through('xz -0', CONTENT), 'field-set dictionary_size 20');
  expect([xz[16], decodedBy('xz', xz)]).toEqual([20, CONTENT]);
  const lz4 = await mended(through('lz4', CONTENT), 'field-set block_max_size 5');
  expect([lz4[5], decodedBy('lz4', lz4)]).toEqual([0x50, CONTENT]);
});

testNeeding('bzip2')('the CRCs of bzip2 are mended within bytes that they share', async () => {
  const { bytes } = makeFileWith('seq 40000 | bzip2 -1 > file');
  const crcs = within(await parse('bzip2', bytes), /_crc$/);
  expect(crcs.map(({ size }) => size)).toContain(5);
  const spoilt = Buffer.from(bytes);
  for (const { offset } of crcs) spoilt[offset + 2] ^= 0x55;
  expect((await mended(spoilt)).equals(bytes)).toBe(true);
});

testNeeding(
  'xz',
  'zstd',
  'lz4',
  'bzip2',
)('fix-checksums does not bless a stream that does not decode', async () => {
  for (const [command, at] of [
    ['xz -0', 40],
    ['xz -0 -Cnone', 40],
    ['zstd', -5],
    ['zstd --no-check', -1],
    ['lz4', 11],
    ['bzip2', 15],
  ] as const) {
    const file = through(command, Buffer.from('abc, '.repeat(50) + CONTENT.toString('hex')));
    file[at < 0 ? file.length + at : at] = command === 'bzip2' ? 0xff : 0;
    await expect(mended(file), command).rejects.toThrow(/damaged|does not parse/);
  }
});

testNeeding('zstd')(
  'a frame that needs a dictionary is sound, but an edit of it cannot be checked',
  async () => {
    const { bytes } = makeFileWith(
      'for n in $(seq 40); do seq $n 300 > s$n; done; zstd -q --train s* --maxdict=1K -o words; zstd -c -D words s1 > file',
    );
    const parsed = await parse('zstd', bytes);
    expect([parsed.error, checksums(parsed)]).toEqual([undefined, []]);
    await expect(mended(bytes, 'goto 20', 'write "ff ff"')).rejects.toThrow('needs a dictionary');
  },
);
