import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteBuffer } from '../../../source/engine/base/io/byte-buffer.js';
import { Job } from '../../../source/engine/base/job.js';
import { MAX_SIZE, rangeAt } from '../../../source/engine/base/range.js';
import { addressesFrom } from '../../../source/engine/document/byte-source.js';
import { Rope } from '../../../source/engine/document/rope.js';
import type { StringEncoding } from '../../../source/engine/strings/encodings.js';
import { listing } from '../../../source/engine/strings/listing.js';
import { plainAsciiFinder } from '../../../source/engine/strings/run-finder.js';
import { findRuns, type Run } from '../../../source/engine/strings/runs.js';
import { finderFor, scanStrings } from '../../../source/engine/strings/scan.js';
import { readsLikeWords } from '../../../source/engine/strings/words.js';
import { trickle, written } from '../../support/feeds.js';
import { seededBytes } from '../../support/scratch.js';

function list(bytes: Uint8Array, encoding: StringEncoding, least: number, options = {}) {
  const { step, level, finder } = { step: Infinity, level: 1, finder: finderFor(encoding, 4096), ...options };
  return written(async (sink) => {
    const out = new ByteBuffer(sink);
    const listener = listing(finder, out, {
      encoding,
      level,
      indentWords: false,
      addresses: addressesFrom(0n),
    });
    await scanStrings(trickle(bytes, step), rangeAt(0n, MAX_SIZE), finder, least, listener, new Job());
    out.flush();
  });
}

const encode = (text: string, encoding: StringEncoding) =>
  encoding === 'utf16be' ? Buffer.from(text, 'utf16le').swap16() : Buffer.from(text, encoding);

const step = fc.integer({ min: 1, max: 3000 });

test('ASCII runs are those of a regular expression, by the kernel and by its twin', async () => {
  const part = fc.tuple(fc.oneof(fc.nat(70), fc.nat(5000)), fc.uint8Array({ maxLength: 30 }));
  const data = fc
    .array(part)
    .map((parts) => Buffer.concat(parts.flatMap(([run, junk]) => [Buffer.alloc(run, 'ab\t~ '), junk])));
  await fc.assert(
    fc.asyncProperty(data, fc.integer({ min: 1, max: 64 }), step, async (bytes, least, step) => {
      const runs = bytes.toString('latin1').match(new RegExp(`[\\t -~]{${least},}`, 'g')) ?? [];
      expect(await list(bytes, 'ascii', least, { step })).toBe(runs.map((run) => `${run}\n`).join(''));
      expect(await list(bytes, 'ascii', least, { step, level: 3 })).toBe(
        await list(bytes, 'ascii', least, { level: 3, finder: plainAsciiFinder() }),
      );
    }),
  );
});

const TEXTS = [
  'plain old words',
  'Grüße, привет, 日本語 😀 ok',
  'これは日本語のテキストです',
  '한국어 문장입니다 정말',
  'Ελληνικά γράμματα',
  'Người Việt ở đường phố',
  '2024年1月2日 第3次 Windows中文版',
];

test.each(['utf8', 'utf16le', 'utf16be'] as const)(
  '%s runs are whole across any chunk edge',
  async (encoding) => {
    const part = fc.tuple(
      fc.constantFrom(...TEXTS),
      fc.constantFrom(1, 2, 300),
      fc.integer({ min: 3, max: 6 }),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(part, { maxLength: 5 }), step, async (parts, step) => {
        const runs = parts.map(([text, times]) => Array(times).fill(text).join(' '));
        const bytes = Buffer.concat(
          runs.flatMap((run, at) => [Buffer.alloc(parts[at][2]), encode(run, encoding)]),
        );
        expect(await list(bytes, encoding, 8, { step })).toBe(runs.map((run) => `${run}\n`).join(''));
      }),
      { numRuns: 40 },
    );
  },
);

test('length counts characters, and broken UTF-8 ends a run', async () => {
  expect(await list(Buffer.from('ééé\0éééé'), 'utf8', 4)).toBe('éééé\n');
  expect(await list(Buffer.from('abcd\xe0\x80\xafefgh\xed\xa0\x80ijkl\xc2\x9b', 'latin1'), 'utf8', 4)).toBe(
    'abcd\nefgh\nijkl\n',
  );
});

test('UTF-16 is not seen in 8-bit text, padding or noise', async () => {
  const prose = Buffer.from('thequickbrownfoxjumpsoverthelazydog and so on, for some time');
  const padding = Buffer.alloc(64, 1);
  const bytes = Buffer.concat([
    prose,
    padding,
    encode('the only real text here', 'utf16le'),
    padding,
    seededBytes(1 << 18),
  ]);
  expect(await list(bytes, 'utf16le', 16)).toBe('the only real text here\n');
});

test('UTF-16 is not seen in tables of short names or of addresses', async () => {
  const names = Buffer.from('!alnum\0alpha\0blank\0cntrl\0graph\0lower\0punct\0print\0', 'latin1').subarray(
    5,
  );
  const addresses = Buffer.from(Array.from({ length: 16 }, (_, at) => [0, 0x1a + (at % 5), 9, 0]).flat());
  expect(await list(Buffer.concat([names, Buffer.alloc(4), addresses]), 'utf16le', 16)).toBe('');
});

test('words are told from noise', () => {
  const words = ['The quick brown fox', 'cannot open %s: no such file', 'COPYRIGHT NOTICE', 'Привет, мир'];
  const noise = [
    'AWAVAUATUSH',
    'x7$Qz!9#kLp@2&vB',
    'aGVsbG8gd29ybGQhIQ==',
    'zxcvbnmqwrtplkjh',
    'aaaaaaaaaaaaaaaa',
    '[]A\\A]A^A_',
  ];
  expect([...words, ...noise].filter(readsLikeWords)).toEqual(words);
});

test('a filter sees all of a run that is kept only in part', async () => {
  const content = Rope.of(Buffer.from(`first run\0${'x'.repeat(600_000)}NEEDLE\0last run`));
  const runs: Run[] = [];
  const query = { encoding: 'ascii', least: 4, filter: 'needle', longest: 5 } as const;
  await findRuns(content, rangeAt(0n, content.size), query, (run) => runs.push(run) > 0, new Job());
  expect(runs).toEqual([{ range: rangeAt(10n, 600_006), text: 'xxxxx...' }]);
});
