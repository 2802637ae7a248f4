import { describe, expect, test } from 'vitest';
import { groups, labels, number, numbers, testFormat } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { altered, expectMending } from '../../../support/media-checks.js';
import { cleanCuts, reportAs } from '../../../support/format-damage.js';
import { PYTHON, testNeeding } from '../../../support/scratch.js';
import { reportOfFile } from '../../../support/templates.js';

const PIL = 'python:PIL';
const picture = (save: string) => `${PYTHON} -c "from PIL import Image
a = Image.effect_mandelbrot((12, 9), (-2, -1, 1, 1), 50).convert('RGB')
${save}"
`;
const saved = (format: string, options = '') => picture(`a.save('file', '${format}', ${options})`);
const TAGGED =
  'exiftool -q -EXIF:Make=Acme -ExposureTime=1/250 -GPSLatitude=48.5 -InteropIndex=R98 -XPTitle=Été file\n';
const PAGES = saved('TIFF', "save_all=True, append_images=[a.rotate(90), a.convert('1')]");
const copied = (options: string) => `${PAGES} mv file a; tiffcp ${options} a file\n`;
const parsedFrom = (script: string) => reportOfFile(makeFileWith(script).bytes);

const member = (field, name: string) => field.fields.find((child) => child.name === name);
/** The value of a tag, by way of the tags that lead to its directory. */
const tagIn = (ifd, tag: string, ...further: string[]) => {
  const value = member(
    member(ifd, 'entries').fields.find(({ meaning }) => meaning === tag),
    'value',
  );
  return further.length > 0 ? tagIn(member(value, 'ifd'), further[0], ...further.slice(1)) : value;
};

function expectTags(ifd) {
  expect(tagIn(ifd, 'Make').value).toBe('Acme');
  expect(tagIn(ifd, 'XPTitle').value).toBe('Été');
  expect(tagIn(ifd, 'ExifIFD', 'ExposureTime').meaning).toBe('1/250');
  expect(labels(tagIn(ifd, 'GPSInfo', 'GPSLatitude'))).toEqual(['48/1', '30/1', '0/1']);
}

describe('tiff', () => {
  const NEEDS = [PIL, 'tiffcp', 'tiffdump', 'exiftool'];
  const likeTiffdump = ({ all }, shell) => {
    const dump = shell('tiffdump -m 999 file');
    const ifds = all.images.fields.map((image) => member(image, 'ifd'));
    const entries = ifds.flatMap((ifd) => member(ifd, 'entries').fields);
    const pieces = ifds.flatMap((ifd) => (member(ifd, 'strips') ?? member(ifd, 'tiles')).fields);
    const listed = (pattern: RegExp) => groups(dump, pattern).flatMap((list) => list.split(' ').map(Number));
    expect(ifds.map(({ offset }) => offset)).toEqual(numbers(dump, /Directory \d+: offset (\d+)/g));
    expect(entries.map((entry) => member(entry, 'count').value)).toEqual(numbers(dump, /\) (\d+)</g));
    expect(pieces.map((piece) => member(piece, 'data').offset)).toEqual(listed(/Offsets .*<(.*)>/g));
    expect(pieces.map((piece) => member(piece, 'data').size)).toEqual(listed(/ByteCounts .*<(.*)>/g));
    expect(tagIn(ifds[0], 'ImageWidth').value).toBe(12);
  };
  testFormat('tiff in strips', NEEDS, copied('-L -r 2 -c lzw'), likeTiffdump);
  testFormat('tiff big-endian in tiles', NEEDS, copied('-B -t -w 16 -l 16 -c zip'), likeTiffdump);
  testFormat('tiff as BigTIFF', NEEDS, copied('-8 -B -r 4 -c packbits'), likeTiffdump);
  testFormat('tiff with EXIF', NEEDS, saved('TIFF') + TAGGED, ({ all }) => expectTags(all['images[0].ifd']));

  testNeeding(...NEEDS)('every cut is a fault, and bytes after the end are not', async () => {
    const { bytes } = makeFileWith(`${saved('TIFF')} mv file a; tiffcp -c zip a a file`);
    expect(await cleanCuts('tiff', bytes)).toEqual([]);
    const { error, all } = await reportOfFile(Buffer.concat([bytes, Buffer.from('more')]));
    expect([error, all.trailing_data.offset]).toEqual([undefined, bytes.length]);
  });

  /** Directories of 18 bytes from offset 8, each with one entry: its tag, its value, and the next directory. */
  const directories = (list: string) =>
    `touch file ${altered(`data = b'II*\\0\\x08\\0\\0\\0' + b''.join(struct.pack('<HHHIII', 1, tag, 4, 1, value, after) for tag, value, after in ${list})`)}`;

  testNeeding(PIL)('a chain may be longer than fields may be deep', async () => {
    const { error, all } = await parsedFrom(
      directories('[(256, 1, (26 + 18 * i) * (i < 299)) for i in range(300)]'),
    );
    expect([error, all.images.fields.length]).toEqual([undefined, 300]);
  });

  testNeeding(PIL)('sub-IFDs are followed, and cycles of any kind are named', async () => {
    const { all, error } = await parsedFrom(directories('[(330, 26, 0), (256, 7, 0)]'));
    expect([error, all.trailing_data]).toEqual([undefined, undefined]);
    expect(tagIn(all['images[0].ifd'], 'SubIFDs', 'ImageWidth').value).toBe(7);
    for (const list of [
      '[(256, 1, 8)]',
      '[(256, 1, 26 + 18 * i) for i in (0, 1, 2, 3, 4, 1)]',
      '[(330, 26, 0), (34665, 8, 0)]',
    ])
      expect((await parsedFrom(directories(list))).error).toContain('cycle');
  });
});

describe('webp', () => {
  const NEEDS = [PIL, 'cwebp', 'webpinfo', 'img2webp', 'exiftool'];
  const SOURCES = picture("a.save('a.png'); a.putalpha(a.convert('L')); a.save('b.png')");
  const encoded = (options: string) => `${SOURCES} cwebp -quiet ${options} -o file\n`;
  const ANIMATED = `${SOURCES} img2webp -d 70 a.png -lossy b.png -o file`;
  const likeWebpinfo = ({ all }, shell) => {
    const info = shell('webpinfo file');
    const chunks = Object.keys(all)
      .filter((path) => /chunks\[\d+\]$/.test(path))
      .map((path) => all[path]);
    expect(chunks.map(({ meaning }) => meaning)).toEqual(groups(info, /Chunk (.{4}) at/g));
    expect(chunks.map(({ offset }) => offset)).toEqual(numbers(info, /at offset +(\d+)/g));
    expect(chunks.map(({ size }) => size)).toEqual(numbers(info, /, length +(\d+)/g));
    expect(all['chunks[0].data'].meaning).toBe('12x9');
  };
  testFormat('webp lossy', NEEDS, encoded('a.png'), likeWebpinfo);
  testFormat('webp lossless', NEEDS, encoded('-lossless b.png'), likeWebpinfo);
  testFormat('webp animated', NEEDS, ANIMATED, likeWebpinfo);
  testFormat('webp with alpha and EXIF', NEEDS, encoded('b.png') + TAGGED, (parsed, shell) => {
    likeWebpinfo(parsed, shell);
    expectTags(parsed.all['chunks[3].data.tiff.images[0].ifd']);
  });

  testNeeding(...NEEDS)('every cut is a fault, as is a canvas of another size', async () => {
    expect(await cleanCuts('webp', makeFileWith(ANIMATED).bytes)).toEqual([]);
    const { bytes, shell } = makeFileWith(encoded('b.png') + altered('data[24] += 1'));
    expect(() => shell('webpinfo file')).toThrow();
    expect((await reportOfFile(bytes)).error).toContain('canvas');
  });
});

describe('jpeg', () => {
  const NEEDS = [PIL, 'djpeg', 'jpegtran', 'exiftool'];
  const JPEG = saved('JPEG');
  testFormat(
    'jpeg with EXIF',
    NEEDS,
    `${JPEG} cp file small; ${TAGGED} exiftool -q '-ThumbnailImage<=small' file`,
    ({ all }, shell) => {
      expectTags(all['segments[2].exif.tiff.images[0].ifd']);
      const { offset, size } = all['segments[2].exif.tiff.images[1].ifd.jpeg'];
      const tags = shell('exiftool -s file');
      expect([offset, size]).toEqual([
        number(tags, 'ThumbnailOffset +:'),
        number(tags, 'ThumbnailLength +:'),
      ]);
      expect(all['segments[2].data'].type).toBe('bytes');
    },
  );
  testFormat(
    'jpeg with fill before a restart marker',
    NEEDS,
    `${JPEG} jpegtran -restart 1B -outfile b <(djpeg file | cjpeg -sample 1x1); mv b file ${altered("data = data.replace(b'\\xff\\xd1', b'\\xff\\xff\\xd1')")}`,
    ({ all }, shell) => {
      shell('djpeg file > out');
      expect(labels(all.segments).slice(-3)).toEqual(['SOS', 'RST1', 'EOI']);
    },
  );
  testFormat(
    'jpeg as JPEG-LS',
    ['ffmpeg'],
    'ffmpeg -v error -f lavfi -i testsrc=s=64x48 -frames 1 -c jpegls -f image2 file',
    ({ all }) => {
      expect(labels(all.segments)).toEqual(['SOI', 'SOF55', 'SOS', 'EOI']);
      expect(all['segments[1].data'].meaning).toBe('64x48');
    },
  );
  testFormat(
    'jpeg with comments in two encodings',
    NEEDS,
    JPEG + altered("data[2:2] = b'\\xff\\xfe\\0\\4\\xe9t\\xff\\xfe\\0\\5\\xc3\\xa9t'"),
    ({ values }) => expect([values['segments[1].data'], values['segments[2].data']]).toEqual(['ét', 'ét']),
  );

  testNeeding(...NEEDS)('broken EXIF is no fault of the file', async () => {
    const { bytes, shell } = makeFileWith(JPEG + TAGGED + altered("data[data.index(b'Exif') + 10] = 0x7f"));
    shell('djpeg file > out');
    expect((await reportOfFile(bytes)).error).toBeUndefined();
  });

  testNeeding(...NEEDS)('stray bytes are named where djpeg finds them, and the rest is read', async () => {
    const { bytes, shell } = makeFileWith(JPEG + altered("data[20:20] = b'\\0\\0stray'"));
    const { error, all } = await reportOfFile(bytes);
    const { offset, size } = all['segments[2].stray_bytes'];
    expect(error).toContain('segments[2].stray_bytes');
    expect([offset, size]).toEqual([20, number(shell('djpeg file 2>&1 > out || true'), 'data:')]);
    expect(labels(all.segments).at(-1)).toBe('EOI');
  });
});

describe('png', () => {
  const NEEDS = [PIL, 'pngcheck', 'exiftool'];
  testFormat('png with EXIF', NEEDS, saved('PNG') + TAGGED, ({ all }) =>
    expectTags(all['chunks[1].exif.tiff.images[0].ifd']),
  );
  testNeeding(...NEEDS)('a tag is set, and the CRC of its chunk mended', () =>
    expectMending(
      saved('PNG') + TAGGED,
      ['field-set chunks[eXIf].exif.tiff.images[0].ifd.entries[Make].value Zeta'],
      'exiftool -validate -warning -a file | (! grep CRC); exiftool -Make file | grep Zeta',
    ),
  );
});

const without = (type: string) =>
  altered(`at = data.index(b'${type}') - 4; del data[at:at + 12 + struct.unpack_from('>I', data, at)[0]]`);
const INDEXED = (format: string) => picture(`a.quantize(4).save('file', '${format}')`);
const WITH_PROFILE =
  altered(`data[54:54] = bytes(16) + b'DEBM' + bytes(52) + struct.pack('<III', len(data) + 70, 8, 0)
data += b'profile!'; struct.pack_into('<I4xII', data, 2, len(data), 138, 124)`);

const READ = {
  'gif with an unknown extension': saved('GIF') + altered("data[-1:] = b'!\\x99\\2hi\\0;'"),
  'gif with a short application block': saved('GIF') + altered("data[-1:] = b'!\\xff\\x0aADOBE:IR1.\\0;'"),
  'bmp with a profile': saved('BMP') + WITH_PROFILE,
  'bmp whose table is shorter than stated': INDEXED('BMP') + altered('data[46:50] = bytes(4)'),
  'jpeg with a short JFIF segment': saved('JPEG') + altered('data[5] = 12; del data[16:20]'),
};

for (const [name, script] of Object.entries(READ)) {
  testNeeding(PIL, 'ffmpeg')(`${name} is read, as by ffmpeg`, async () => {
    const { bytes, shell } = makeFileWith(script);
    shell('ffmpeg -v error -i file -f null -');
    const { template, error } = await reportOfFile(bytes);
    expect([template, error]).toEqual([name.split(' ')[0], undefined]);
  });
}

const DAMAGED = {
  'png without IDAT': [saved('PNG') + without('IDAT'), 'pngcheck file', 'out of place'],
  'png without PLTE': [INDEXED('PNG') + without('PLTE'), 'pngcheck file', 'out of place'],
  'png without IHDR': [saved('PNG') + without('IHDR'), 'pngcheck file', 'out of place'],
  'jpeg with a reserved marker': [
    saved('JPEG') + altered('data[21] = 0x12'),
    'djpeg file',
    'segments[2].marker',
  ],
  'jpeg with a frame header too long': [
    saved('JPEG') +
      altered("at = data.index(b'\\xff\\xc0'); data[at + 3] += 1; data[at + 19:at + 19] = b'0'"),
    'djpeg file',
    'component_count',
  ],
  'bmp of 7 bits': [saved('BMP') + altered('data[28] = 7'), 'ffmpeg -xerror -i file -f null -', 'biBitCount'],
};

for (const [name, [script, checker, cause]] of Object.entries(DAMAGED)) {
  testNeeding(PIL, checker.split(' ')[0])(`${name} is damaged`, async () => {
    const { bytes, shell } = makeFileWith(script);
    expect(() => shell(checker)).toThrow();
    expect((await reportAs(name.split(' ')[0], bytes)).error).toContain(cause);
  });
}

testNeeding(PIL)('every cut of an image is a fault', async () => {
  const scripts = {
    png: INDEXED('PNG'),
    gif: INDEXED('GIF'),
    jpeg: saved('JPEG', 'optimize=True'),
    bmp: saved('BMP') + WITH_PROFILE,
  };
  for (const [name, script] of Object.entries(scripts))
    expect([name, await cleanCuts(name, makeFileWith(script).bytes)]).toEqual([name, []]);
});

test('a GIF without an image is only warned of, as scripts have always had status 0 for it', async () => {
  const { error, all } = await reportOfFile(Buffer.from('GIF89a\x01\0\x01\0\0\0\0;'));
  expect([error, all.trailer.warning]).toEqual([undefined, 'no image comes before it']);
});
