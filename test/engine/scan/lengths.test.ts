// Files of each format among other bytes: found to the byte, and nothing found where there is none.
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { isPacking } from '../../../source/engine/compression/packings.js';
import { DecodingBudget, TooMuchDecoded } from '../../../source/engine/compression/limits.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { confirmTemplate } from '../../../source/engine/scan/confirm-template.js';
import { Inspection } from '../../../source/engine/scan/inspection.js';
import { scan } from '../../../source/engine/scan/scanner.js';
import { TemplateLibrary } from '../../../source/engine/templates/library.js';
import { patched } from '../../support/format-damage.js';
import { makeFileWith, RECIPES } from '../../support/format-files.js';
import { hex, PYTHON, seededBytes, testNeeding } from '../../support/scratch.js';
import { definitionOf, library } from '../../support/templates.js';

const FOLDER = 'test/samples/templates';
const LEAD = seededBytes(37, 5);
const TAILS = {
  nothing: Buffer.alloc(0),
  random: seededBytes(30_000, 9),
  zeros: Buffer.alloc(30_000),
  ones: Buffer.alloc(30_000, 0xff),
  text: Buffer.alloc(30_000, 'Some plain text.\n'),
};

const sampleFiles = readdirSync(FOLDER).filter((file) => file.includes('.bin'));
const nameOf = (file: string) => file.split('.bin')[0];
const formatOf = (name: string) => name.split(/[. ]/)[0];

function sample(name: string) {
  const file = sampleFiles.find((each) => nameOf(each) === name);
  const bytes = readFileSync(`${FOLDER}/${file}`);
  return file.endsWith('.gz') ? gunzipSync(bytes) : bytes;
}

/** Offsets count from the first part. */
async function findsIn(parts: Uint8Array[], templates = library) {
  const finds = [];
  const content = Rope.of(Buffer.concat([LEAD, ...parts]));
  await scan(
    content,
    templates,
    { warn: expect.fail },
    new Job(),
    ({ offset, size, format, description }) => {
      finds.push({ offset: Number(offset) - LEAD.length, size: Number(size), format, description });
    },
  );
  return finds;
}

const placesIn = async (parts: Uint8Array[], templates = library) =>
  (await findsIn(parts, templates)).map(({ offset, size, format }) => [offset, size, format]);

async function sizeAs(format: string, ...parts: Uint8Array[]) {
  const [content, offset] = [Rope.of(Buffer.concat([LEAD, ...parts])), BigInt(LEAD.length)];
  const budget = new DecodingBudget(content.size);
  const found = await confirmTemplate(library.get(format), content, offset, new Job(), budget);
  return found && Number(found.size);
}

/** With `mayBePadded`, zeros after the file cannot be told from the padding that its tool usually adds. */
async function expectExact(format: string, bytes: Buffer, { size = bytes.length, mayBePadded = false } = {}) {
  for (const [name, tail] of Object.entries({ ...TAILS, itself: bytes, another: sample('gif') }))
    if (name !== 'zeros' || !mayBePadded) expect(await sizeAs(format, bytes, tail), name).toBe(size);
}

const isScanned = (format: string) => library.get(format).heading.isScanned !== false && !isPacking(format);
const SAMPLES = sampleFiles.map(nameOf).filter((name) => isScanned(formatOf(name)));
/** A DOS disk ends with its last partition. */
const SIZES = { mbr: 464 * 512 };

test.each(SAMPLES)('the sample %s is found to the byte, whatever follows it', (name) =>
  expectExact(formatOf(name), sample(name), { size: SIZES[name], mayBePadded: name === 'tar' }),
);

test('a scan of all the samples gives each, and no copy of a header in a disk', async () => {
  const parts = SAMPLES.flatMap((name) => [sample(name), LEAD]);
  let offset = 0;
  const expected = SAMPLES.map((name) => {
    const { length } = sample(name);
    offset += length + LEAD.length;
    return [offset - length - LEAD.length, SIZES[name] ?? length, formatOf(name)];
  });
  // These hold files of their own.
  const isOuter = ([start]) =>
    !expected.some(
      ([from, size, outer]) => from < start && start < from + size && /^(ar|android-boot|macho)$/.test(outer),
    );
  expect((await placesIn(parts)).filter(isOuter)).toEqual(expected);
});

test.each(SAMPLES)('the start of %s is no find', async (name) => {
  const [format, bytes] = [formatOf(name), sample(name)];
  for (const tail of [TAILS.nothing, TAILS.random, TAILS.zeros])
    for (const length of [4, 8, 16])
      expect(await sizeAs(format, bytes.subarray(0, length), tail)).toBeUndefined();
  // Half of a run of records is a shorter file, and that of the SquashFS lacks only padding.
  if (!/^(pcap|squashfs)/.test(name))
    expect(await sizeAs(format, bytes.subarray(0, bytes.length >> 1))).toBeUndefined();
});

const HEADERS = {
  '7z': 32,
  ar: 8,
  dtb: 40,
  elf: 64,
  exfat: 512,
  ext4: 2048,
  fat: 512,
  flac: 42,
  gif: 13,
  gpt: 1024,
  iso9660: 34_816,
  jpeg: 20,
  macho: 32,
  mp4: 28,
  ntfs: 512,
  ogg: 47,
  pcap: 24,
  pcapng: 28,
  png: 33,
  qcow2: 112,
  sqlite: 100,
  squashfs: 96,
  tiff: 8,
  uf2: 32,
  wasm: 8,
  wav: 36,
  zip: 30,
};

test.each(Object.entries(HEADERS))(
  'a whole header of %s before other bytes is no find',
  async (name, length) => {
    const bytes = sample(name);
    for (const tail of [seededBytes(bytes.length + 999, 3), Buffer.alloc(bytes.length + 999)])
      expect(await sizeAs(name, bytes.subarray(0, length), tail)).toBeUndefined();
  },
);

const sound = (source: string, options: string) => `ffmpeg -v error -f lavfi -i '${source}' ${options}`;
const NOISE = 'anoisesrc=d=0.7:r=8000:seed=1';
const picture = (save: string) =>
  `${PYTHON} -c "from PIL import Image; Image.effect_mandelbrot((37, 21), (-2, -1, 1, 1), 50).save('file', ${save})"`;
const FILES = 'mkdir d; seq 3000 > d/a; echo hello > d/b; touch d/c';

const VARIANTS = {
  'flac with a predictor': [
    ['ffmpeg'],
    sound('sine=d=0.7:r=8000', '-ac 2 -compression_level 12 -f flac file'),
  ],
  'flac of noise': [['ffmpeg'], sound(NOISE, '-ac 2 -sample_fmt s32 -ch_mode mid_side -f flac file')],
  'flac of silence': [['ffmpeg'], sound('anullsrc=d=0.3', '-f flac file')],
  'flac with wasted bits': [['ffmpeg'], sound(NOISE, '-af aformat=u8 -sample_fmt s16 -f flac file')],
  'flac from a pipe': [['ffmpeg'], sound(NOISE, '-f flac - | cat > file')],
  'ogg of two streams': [['ffmpeg'], sound(NOISE, '-map 0 -map 0 -c:a flac -f ogg file')],
  'mp4 in fragments': [['ffmpeg'], sound(NOISE, '-movflags empty_moov -frag_duration 100000 -f mp4 file')],
  'mp4 with its index first': [['ffmpeg'], sound(NOISE, '-movflags faststart -f mp4 file')],
  'wav of an odd length': [['ffmpeg'], sound('sine=d=0.001125:r=8000', '-c:a pcm_u8 -f wav file')],
  'tiff as it is': [['python:PIL'], picture("'TIFF'")],
  'tiff compressed': [['python:PIL'], picture("'TIFF', compression='tiff_lzw'")],
  'tar in whole records': [['tar'], `${FILES}; tar --format=pax -cf file d`],
  'tar of many files': [['tar'], 'mkdir d; (cd d; seq 400 | xargs touch); tar -cf file d'],
  'zip streamed': RECIPES['zip streamed'],
  'zip after a program': [
    ['zip'],
    `${FILES}; zip -qr a.zip d; seq 50 | cat - a.zip > b.zip; zip -qA b.zip; tail -c +142 b.zip > file`,
  ],
  'cpio newc': [['cpio'], `${FILES}; find d | cpio --quiet -o -H newc > file`],
  'squashfs in xz': [['mksquashfs'], `${FILES}; mksquashfs d file -quiet -no-progress -comp xz`],
  'ext4 with backup superblocks': [
    ['mke2fs'],
    'mke2fs -q -t ext4 -O ^has_journal -b 1024 -g 256 -N 64 file 1100',
  ],
  'iso9660 padded': [['xorriso'], `${FILES}; xorriso -as mkisofs -quiet -J -R -o file d`],
  'qcow2 empty': [['qemu-img'], 'qemu-img create -q -f qcow2 file 1M'],
  'der key': [
    ['openssl'],
    'openssl genpkey -quiet -algorithm rsa -pkeyopt rsa_keygen_bits:1024 -outform der -out file',
  ],
  'elf shared': [['gcc'], 'echo "int f(void) { return 1; }" | gcc -shared -x c - -o file'],
};

for (const [name, [needs, script]] of Object.entries(VARIANTS))
  testNeeding(...needs)(`${name} is found to the byte`, () =>
    expectExact(formatOf(name), makeFileWith(script).bytes),
  );

test('a capture ends after its last whole packet', async () => {
  expect(await placesIn([sample('pcap').subarray(0, -1)])).toEqual([
    [0, sample('pcap').length - 16 - 68, 'pcap'],
  ]);
});

test('a description gives a few facts, and tells of a wrong checksum', async () => {
  const png = sample('png');
  const finds = await findsIn([png, patched(png, 200, 'ffff'), patched(sample('uimage'), 90, '00')]);
  expect(finds.map(({ description }) => description)).toEqual([
    'PNG image, 37 x 21',
    'PNG image, 37 x 21, wrong checksum',
    'U-Boot legacy image, Board, wrong checksum',
  ]);
  expect(await findsIn([patched(patched(sample('uimage'), 90, '00'), 8, 'ff')])).toEqual([]);
});

testNeeding(
  'zip',
  'mkimage',
  'dtc',
)('stored members are looked into, and no others', async () => {
  const { bytes } = makeFileWith(`cp '${process.cwd()}/${FOLDER}/png.bin' a.png; seq 999 | cat - a.png > b
    echo '/dts-v1/; / { description = "F"; images { one { data = /incbin/("a.png"); }; }; };' | dtc -o fit
    zip -q a.zip b; zip -q0 a.zip fit; mkimage -C none -A arm -d a.zip file`);
  expect((await findsIn([bytes])).map(({ format }) => format)).toEqual(['uimage', 'zip', 'dtb', 'png']);
});

const MAGIC = { name: 'magic', type: 'bytes', size: 4 };
const LENGTH = { name: 'length', type: 'u8' };
const RECORD = [{ name: 'tag', type: 'u8', equals: 7 }, LENGTH];

test.each([
  ['its last field', [LENGTH, { name: 'data', type: 'bytes', size: 'length' }], 8],
  ['a placed field', [LENGTH, { name: 'far', type: 'u16', at: 20 }], 22],
  ['the rest', [LENGTH, { name: 'rest', type: 'bytes' }], 5],
  ['what remains', [LENGTH, { name: 'rest', type: 'string', size: '$remaining' }], 5],
  ['numbers to the end', [LENGTH, { name: 'rest', type: 'u16', repeat: 'toEnd' }], 5],
  ['records to the end', [LENGTH, { name: 'records', repeat: 'toEnd', Fields: RECORD }], 9],
])("a user's template is measured by its fields: %s", async (_, fields, size) => {
  const own = new TemplateLibrary();
  own.add(definitionOf([MAGIC, ...fields], { Signature: "hex(0, 4) == 'c1c2c3c4'" }));
  expect(await placesIn([hex('c1c2c3c4 03 0701 0702'), TAILS.text], own)).toEqual([[0, size, 'test']]);
});

test('a Kaitai file is measured likewise', async () => {
  const own = new TemplateLibrary();
  own.add(`meta: { id: own }
seq:
  - { id: magic, contents: [0xc1, 0xc2, 0xc3, 0xc4] }
  - { id: length, type: u1 }
  - { id: rest, size-eos: true }
instances:
  data: { pos: 10, size: length }`);
  expect(await placesIn([hex('c1c2c3c4 03'), TAILS.text], own)).toEqual([[0, 13, 'own']]);
});

test('a cut archive is walked once, not from each of its members, and a whole one after it is found', async () => {
  const cut = Array(500).fill(sample('tar').subarray(0, 1024));
  const runs = vi.spyOn(Inspection.prototype, 'run');
  onTestFinished(() => runs.mockRestore());
  expect(await placesIn([...cut, LEAD, sample('tar')])).toEqual([[500 * 1024 + LEAD.length, 4096, 'tar']]);
  expect(runs.mock.calls.length).toBeLessThan(10);
});

testNeeding('zip')('what is decoded to measure a member counts against the budget', async () => {
  const { bytes } = makeFileWith(RECIPES['zip streamed'][1]);
  const budget = new DecodingBudget(0n);
  budget.counting(() => {})({ length: 2 ** 30 } as Uint8Array);
  const confirming = confirmTemplate(library.get('zip'), Rope.of(bytes), 0n, new Job(), budget);
  await expect(confirming).rejects.toThrow(TooMuchDecoded);
});
