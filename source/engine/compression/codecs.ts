import type { Decoder } from './decoder.js';

/** Every kind of compressed stream that can be read. Each decoder loads on first use. */
export const CODECS: ReadonlyMap<string, () => Promise<Decoder>> = new Map([
  ['deflate', async () => (await import('./deflate.js')).deflate],
  ['zlib', async () => (await import('./deflate.js')).zlib],
]);
