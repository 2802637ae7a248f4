import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Job } from '../../../../source/engine/base/job.js';
import { checkPacked, pack, padTo } from '../../../../source/engine/compression/encoding/pack.js';
import { unpack } from '../../../../source/engine/compression/unpack.js';
import { ZEROS } from '../../../../source/engine/document/pieces/repeat.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { hex, seededBytes, testNeeding } from '../../../support/scratch.js';
import { through } from '../streams.js';
import { packed, padded } from './packing.js';

const text = (string: string) => Buffer.from(string);

test('plain bytes stay as they are, and zeros follow them', async () => {
  const stream = await pack('none', Rope.of(hex('0102')), { original: Rope.EMPTY }, new Job());
  const { bytes, zeros } = await padTo('none', stream, 5n, new Job());
  expect([Buffer.from(await bytes.bytes()), zeros]).toEqual([hex('0102000000'), 3n]);
});

test.each([
  ['QUJD', '+/+/+/+/+w=='],
  ['QQ==\n', '+/+/+/+/+w==\n'],
  ['QQ', '+/+/+/+/+w'],
  ['-UJD', '-_-_-_-_-w'],
  ['_Q==', '-_-_-_-_-w=='],
  ['QUJD\nQUJD\n', '+/+/\n+/+/\n+w==\n'],
  ['QUJDQ\r\nQ==', '+/+/+\r\n/+/+w\r\n=='],
  ['', '+/+/+/+/+w=='],
])('writes base64 in the style of %j', async (original, expected) => {
  expect((await packed('base64', hex('fbffbf fbffbf fb'), text(original))).toString()).toBe(expected);
});

testNeeding('base64')('writes and pads base64 for its program', async () => {
  const content = seededBytes(500_000);
  const stream = await packed('base64', content, through('base64', seededBytes(100)));
  expect(stream.equals(through('base64', content))).toBe(true);
  const { bytes } = await padded('base64', stream, 7, content);
  expect(through('base64 -d', bytes).equals(content)).toBe(true);
});

testNeeding('openssl')('pads base64 within PEM for OpenSSL', async () => {
  const pem = through('openssl genpkey -algorithm ec -pkeyopt ec_paramgen_curve:P-256', text('')).toString();
  const [, begin, body, end] = /^(.*\n)([^-]*)(.*\n)$/.exec(pem)!;
  const { bytes } = await padded('base64', text(body), 40, Buffer.from(body, 'base64'));
  expect(through('openssl pkey', text(begin + bytes.toString() + end)).toString()).toBe(pem);
});

test('pads one line of base64 with spaces', async () => {
  expect(await padded('base64', text('QUJD'), 2, text('ABC'))).toEqual({ bytes: text('QUJD  '), zeros: 0 });
});

test('a gap of gigabytes is not held in memory', async () => {
  const size = 9n << 30n;
  const gzip = await padTo('gzip', Rope.of(gzipSync('abc')), size, new Job());
  expect([gzip.bytes.size, gzip.zeros]).toEqual([size, 0n]);
  expect(Buffer.from(await gzip.bytes.bytes(size - 8n))).toEqual(gzipSync('abc').subarray(-8));
  const zstd = await padTo('zstd', Rope.of(hex('28b52ffd 2000 010000')), size, new Job());
  expect(await unpack('zstd', zstd.bytes, () => {}, new Job())).toBe(size);
});

test.each([
  [gzipSync('abcd'), 'it holds more'],
  [gzipSync('ab'), 'it holds less'],
  [gzipSync('abd'), 'it holds other bytes'],
  [gzipSync('abc').subarray(0, -1), 'the compressed data is damaged'],
])('a stream of other content fails the check, case %#', async (stream, cause) => {
  await expect(checkPacked('gzip', Rope.of(stream), Rope.of(text('abc')), new Job())).rejects.toThrow(
    `the new stream does not decode to the content: ${cause}`,
  );
});

test.each(['gzip', 'base64'] as const)('%s shows progress and can be cancelled', async (packing) => {
  const job = new Job();
  const original = Rope.of(packing === 'gzip' ? gzipSync('') : text('QUJD'));
  const work = pack(packing, Rope.over(ZEROS, 0n, 8n << 30n), { original }, job);
  while (!job.progress) await new Promise(setImmediate);
  job.cancel();
  await expect(work).rejects.toThrow('cancelled');
});
