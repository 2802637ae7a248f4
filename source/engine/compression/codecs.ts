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
  ours('lzma'),
  ours('lzma-raw'),
  ours('lzma2'),
]);
