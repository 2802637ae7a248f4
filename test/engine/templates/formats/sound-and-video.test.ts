import { describe, expect } from 'vitest';
import { groups, labels, number, numbers, testFormat } from '../../../support/format-checks.js';
import { makeFileWith } from '../../../support/format-files.js';
import { altered, expectMending, expectNoMending } from '../../../support/media-checks.js';
import { cleanCuts, reportAs } from '../../../support/format-damage.js';
import { testNeeding } from '../../../support/scratch.js';
import { reportOfFile } from '../../../support/templates.js';

const NEEDS = ['ffmpeg', 'flac', 'metaflac', 'ogginfo', 'python:struct'];
const tone = (options: string, seconds = 0.02) =>
  `ffmpeg -v error -f lavfi -i sine=d=${seconds}:r=8000 ${options}\n`;
const film = (options: string) =>
  `ffmpeg -v error -f lavfi -i testsrc=d=0.2:s=32x32 -f lavfi -i sine=d=0.2:r=8000 ${options}\n`;
const flac = (options: string, bytes = 200) =>
  `seq 99999 | head -c ${bytes} > raw
  flac -s --lax --force-raw-format --endian=little --sign=signed --channels=1 --bps=16 --sample-rate=8000 ${options} raw -o file\n`;
const commentsIn = ({ values }) =>
  Object.keys(values)
    .filter((path) => /comments\[\d+\]\.text$/.test(path))
    .map((path) => values[path]);

describe('flac', () => {
  const SMALL = flac('-b 32 --no-padding --no-seektable');
  const likeAnalysis = ({ all, column }, shell) => {
    const analysis = shell('flac -s -a file -c | grep ^frame');
    const listed = shell('metaflac --list file | grep -a "^  type"');
    expect(labels(all.metadata)).toEqual(groups(listed, /type: \d+ \(([A-Z_]+)\)/g));
    // flac counts the offsets from the start of the file.
    expect(all.frames.fields.map(({ offset }) => offset)).toEqual(numbers(analysis, /offset=(\d+)/g));
    expect(column('frames', 'samples')).toEqual(numbers(analysis, /blocksize=(\d+)/g));
    expect(all['frames[0].crc16'].checksum).toBe('ok');
  };
  testFormat('flac with frame numbers of two bytes', NEEDS, flac('-b 16', 4300), likeAnalysis);
  testFormat(
    'flac of 24 bits in stereo',
    NEEDS,
    flac('--channels=2 --bps=24 --sample-rate=11025 -b 300', 6000),
    likeAnalysis,
  );
  testFormat('flac written to a pipe', NEEDS, tone('-ac 6 -f flac - | cat > file', 0.3), likeAnalysis);
  testFormat(
    'flac with every kind of block',
    NEEDS,
    String.raw`printf 'FILE "a" WAVE\nTRACK 01 AUDIO\nINDEX 01 0\n' > cue; echo pixels > cover
    ${flac("-T TITLE=Été --cuesheet=cue -S 2x --picture='3|image/png|Front|2x1x24|cover'")}
    ${altered("data[42:42] = b'\\2\\0\\0\\6test12'")}`,
    (parsed, shell) => {
      likeAnalysis(parsed, shell);
      expect(new Set(labels(parsed.all.metadata)).size).toBe(7);
      expect(commentsIn(parsed)).toEqual(['TITLE=Été']);
      expect(parsed.values['metadata[0].data.md5']).toBe(shell('metaflac --show-md5sum file').trim());
    },
  );
  testFormat(
    'flac after an ID3 tag',
    NEEDS,
    SMALL + altered("data[0:0] = b'ID3\\3\\0\\0\\0\\0\\1\\2' + bytes(130)"),
    likeAnalysis,
  );
  testFormat('flac without samples', NEEDS, flac('', 0), ({ all }) => expect(all.frames.size).toBe(0));
  testFormat(
    'flac with a variable block size',
    NEEDS,
    SMALL +
      altered(`def crc(part, width, poly):
  value = 0
  for bit in ''.join(f'{byte:08b}' for byte in part):
    value = (value << 1 ^ (poly if value >> width - 1 != int(bit) else 0)) % (1 << width)
  return value.to_bytes(width // 8, 'big')
data = data[:data.index(b'\\xff\\xf8')]; data[8:18] = struct.pack('>HH6x', 16, 256); data[22:42] = struct.pack('>I16x', 500)
for start, size in (0, 200), (200, 16), (216, 256), (472, 28):
  head = b'\\xff\\xf9\\x64\\x08' + chr(start).encode() + bytes([size - 1])
  frame = head + crc(head, 8, 7) + b'\\0\\xff\\xf9'
  data += frame + crc(frame, 16, 0x8005)`),
    likeAnalysis,
  );

  testNeeding(...NEEDS)('every cut is a fault', async () => {
    expect(await cleanCuts('flac', makeFileWith(SMALL).bytes)).toEqual([]);
  });

  testNeeding(...NEEDS)('an ID3v1 tag is trailing data', async () => {
    const { error, all } = await reportOfFile(
      makeFileWith(SMALL + altered("data += b'TAG' + bytes(125)")).bytes,
    );
    expect([error, all.trailing_data.size]).toEqual([undefined, 128]);
  });

  testNeeding(...NEEDS)('the CRCs of an edited frame are mended', () =>
    expectMending(SMALL, ['field-set frames[1].crc8 0', 'field-set frames[3].crc16 0'], 'flac -st file'),
  );

  testNeeding(...NEEDS)('damage is not mended', async () => {
    const lost = "data[data.rindex(b'\\xff\\xf8')] = 0";
    for (const change of ['del data[-3:]', "data += b'junk'", 'data[-40] ^= 1', lost]) {
      const { bytes, shell } = makeFileWith(SMALL + altered(change));
      expect(() => shell('flac -st file')).toThrow();
      await expectNoMending(bytes);
    }
  });
});

describe('ogg', () => {
  const OPUS = tone('-c libopus -b:a 6k -metadata title=Tone -page_duration 20000 -f ogg file', 0.06);
  const likeFfprobe = (codecs: string[]) => (parsed, shell) => {
    const packets = parsed.all.pages.fields.map((page) => parsed.all[`pages${page.name}.packet`]);
    const rates = Object.keys(parsed.values).filter((path) =>
      /(audio_sample_|format.sample_|packet.)rate$/.test(path),
    );
    const probed = shell('ffprobe -v error -show_streams file');
    expect(packets.slice(0, codecs.length).map(({ meaning }) => meaning)).toEqual(codecs);
    expect(parsed.all.pages.fields.length).toBe(Number(shell('grep -ao OggS file | wc -l')));
    if (codecs[0] !== 'Opus') expect(parsed.values[rates[0]]).toBe(number(probed, 'sample_rate='));
    if (codecs[0] !== 'Speex') expect(commentsIn(parsed)).toContain('title=Tone');
  };
  const encoded = (codec: string) => tone(`-c ${codec} -metadata title=Tone -f ogg file`);
  testFormat('ogg of Vorbis', NEEDS, encoded('libvorbis'), likeFfprobe(['Vorbis']));
  testFormat('ogg of Speex', NEEDS, encoded('libspeex'), likeFfprobe(['Speex']));
  testFormat('ogg of FLAC', NEEDS, flac('--ogg -T title=Tone'), likeFfprobe(['FLAC']));
  testFormat(
    'ogg of Opus, chained',
    NEEDS,
    `${OPUS} mv file a; ${OPUS} cat a >> file`,
    likeFfprobe(['Opus']),
  );
  testFormat(
    'ogg of Theora and Vorbis',
    NEEDS,
    film('-c:v libtheora -c:a libvorbis -metadata title=Tone -f ogg file'),
    likeFfprobe(['Theora', 'Vorbis']),
  );
  testFormat(
    'ogg whose comments span pages',
    NEEDS,
    tone('-c libopus -metadata title=$(seq -s. 20000) -f ogg file'),
    ({ all, values }) => {
      expect([all['pages[1].packet'], values['pages[2].header_type']]).toEqual([undefined, 1]);
    },
  );

  testNeeding(...NEEDS)('every cut is a fault, and bytes after the end are not', async () => {
    const { bytes } = makeFileWith(OPUS);
    expect(await cleanCuts('ogg', bytes)).toEqual([]);
    expect((await reportOfFile(bytes.subarray(0, -1))).error).toContain('data: it needs');
    const { error, all } = await reportOfFile(Buffer.concat([bytes, Buffer.from('more')]));
    expect([error, all.trailing_data.offset]).toEqual([undefined, bytes.length]);
  });

  testNeeding(...NEEDS)('a comment is set, and the CRC of its page mended', () =>
    expectMending(
      encoded('libvorbis'),
      ['field-set pages[1].packet.comment.comments[title].text title=Tune'],
      'ogginfo file > log; grep Tune log',
    ),
  );

  testNeeding(...NEEDS)(
    'a lost page, stray bytes and a wrong segment size are named, and not mended',
    async () => {
      const changes = {
        'del pages[3]': 'pages[2].page_sequence_number',
        "pages[3] += b'stray'": 'pages[3].stray_bytes',
        'pages[3][23] -= 1': 'pages[2].CRC_checksum',
      };
      for (const [change, place] of Object.entries(changes)) {
        const { bytes, shell } = makeFileWith(
          OPUS + altered(`pages = data.split(b'OggS'); ${change}; data = b'OggS'.join(pages)`),
        );
        expect(() => shell('ogginfo file')).toThrow();
        expect((await reportOfFile(bytes)).error).toContain(place);
        await expectNoMending(bytes);
      }
    },
  );
});

describe('wav', () => {
  const WAV = tone('-f wav file');
  const RF64 = tone('-rf64 always -f wav file');
  const holdsTheSamples = ({ all }, shell) => {
    const { name } = all.chunks.fields.find(({ meaning }) => meaning === 'data');
    expect(all[`chunks${name}.ckData`].size).toBe(
      Number(shell('ffmpeg -v error -i file -f s16le - | wc -c')),
    );
  };
  testFormat('wav as RF64', NEEDS, RF64, holdsTheSamples);
  testFormat('wav as BW64', NEEDS, RF64 + altered("data[:4] = b'BW64'"), holdsTheSamples);
  testFormat('wav as RF64 from a pipe', NEEDS, tone('-rf64 always -f wav - | cat > file'), ({ all }) =>
    expect(all['chunks[3].ckData'].size).toBe(320),
  );
  const sized = (riff: string, data: string) =>
    WAV +
    altered(
      `struct.pack_into('<I', data, 4, ${riff}); struct.pack_into('<I', data, data.index(b'data') + 4, ${data})`,
    );
  testFormat(
    'wav with the sizes that sox gives a pipe',
    NEEDS,
    sized('0x7ffff046', '0x7ffff000'),
    holdsTheSamples,
  );
  testFormat('wav whose sizes were never written', NEEDS, sized('0', '0'), holdsTheSamples);
  testFormat('wav whose size counts its header', NEEDS, sized('len(data)', '320'), holdsTheSamples);
  testFormat('wav whose size is that of its samples', NEEDS, sized('320', '320'), holdsTheSamples);
  testFormat(
    'wav with unpadded text in Windows-1252',
    NEEDS,
    WAV +
      altered(`data[36:70] = b'LIST\\x1a\\0\\0\\0INFOINAM\\3\\0\\0\\0\\xe9\\x80\\0IART\\3\\0\\0\\0me\\0'`),
    ({ column }) => expect(column('chunks[1].ckData.chunks', 'text')).toEqual(['é€', 'me']),
  );

  testNeeding(...NEEDS)('every cut is a fault, as is the lack of a format', async () => {
    for (const script of [WAV, RF64]) expect(await cleanCuts('wav', makeFileWith(script).bytes)).toEqual([]);
    expect((await reportOfFile(makeFileWith(WAV + altered("data[12:16] = b'JUNK'")).bytes)).error).toContain(
      'fmt',
    );
  });
});

describe('mp4', () => {
  const movie = (options = '') => film(`-c:v mpeg4 ${options} -f mp4 file`);
  const FRAGMENTED = '-movflags frag_keyframe+empty_moov+skip_trailer';
  testFormat(
    'mp4 as QuickTime without ftyp',
    NEEDS,
    film('-c:v mpeg4 -f mov file') +
      altered("data[4:8] = b'free'; data[:20] = data[:8] + bytes(12); data[3] = 20"),
    ({ all }, shell) => {
      shell('ffprobe -v error file');
      expect(labels(all.boxes)).toEqual(['free', 'wide', 'mdat', 'moov']);
    },
  );

  testNeeding(...NEEDS)('a cut between boxes is a fault, and bytes after the last are not', async () => {
    for (const options of ['', '-movflags faststart', FRAGMENTED]) {
      const { bytes } = makeFileWith(movie(options));
      const { all } = await reportOfFile(bytes);
      const clean = [];
      for (const { offset, meaning } of all.boxes.fields)
        for (const extra of [0, 3, 7])
          if (!(await reportAs('mp4', bytes.subarray(0, offset + extra))).error)
            clean.push(`${meaning}+${extra}`);
      // What comes before the first fragment is a file in its own right: an initialization segment.
      expect(clean).toEqual(options === FRAGMENTED ? ['moof+0'] : []);
      const longer = await reportOfFile(Buffer.concat([bytes, Buffer.from('some more bytes')]));
      expect([longer.error, longer.all.trailing_data.offset]).toEqual([undefined, bytes.length]);
    }
  });
});
