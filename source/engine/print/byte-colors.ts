import type { ByteClass } from '../base/byte-class.js';

/** The colours of the byte classes on white. */
export const BYTE_COLORS: Readonly<Record<ByteClass, string>> = {
  zero: '#808080',
  printable: '#006f87',
  whitespace: '#237a23',
  control: '#93339c',
  high: '#8a5a00',
  full: '#c02020',
};
