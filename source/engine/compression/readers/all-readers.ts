import { lzma, lzma2, rawLzma } from './lzma.js';
import type { Reader } from './reader.js';

export { Input } from './input.js';
export { Damage, Refusal } from './reader.js';

export const READERS = {
  lzma,
  'lzma-raw': rawLzma,
  lzma2,
} satisfies Record<string, Reader>;
