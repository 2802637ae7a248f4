import type { Decoder } from './decoder.js';
import type { ReaderName } from './stepwise.js';

const ours = (name: ReaderName): [string, () => Promise<Decoder>] => [
  name,
  async () => (await import('./stepwise.js')).stepwise(name),
];

/** Every kind of compressed stream that can be read. Each decoder loads on first use. */
export const CODECS: ReadonlyMap<string, () => Promise<Decoder>> = new Map([
  ['deflate', async () => (await import('./deflate.js')).deflate],
  ['zlib', async () => (await import('./deflate.js')).zlib],
  ['gzip', async () => (await import('./gzip.js')).gzip],
  ours('bzip2'),
  ours('bzip2-block'),
  ours('lzma'),
  ours('lzma-raw'),
  ours('lzma2'),
  ours('xz'),
  ours('xz-block'),
  ours('zstd'),
  ours('zstd-unchecked'),
  ours('lz4'),
  ours('lz4-unchecked'),
  ours('lz4-block'),
]);
