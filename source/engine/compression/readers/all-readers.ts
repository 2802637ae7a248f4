import { base64 } from './base64.js';
import { bzip2, bzip2Block } from './bzip2.js';
import { gzipHeader } from './gzip-header.js';
import { lz4Block } from './lz4-block.js';
import { lz4, uncheckedLz4 } from './lz4.js';
import { lzma, lzma2, rawLzma } from './lzma.js';
import type { Reader } from './reader.js';
import { xz, xzBlock } from './xz.js';
import { uncheckedZstd, zstd } from './zstd.js';

export { Input } from './input.js';
export { CutShort, Damage, Refusal } from './reader.js';

export const READERS = {
  base64,
  bzip2,
  'bzip2-block': bzip2Block,
  'gzip-header': gzipHeader,
  lz4,
  'lz4-block': lz4Block,
  'lz4-unchecked': uncheckedLz4,
  lzma,
  'lzma-raw': rawLzma,
  lzma2,
  xz,
  'xz-block': xzBlock,
  zstd,
  'zstd-unchecked': uncheckedZstd,
} satisfies Record<string, Reader>;
