export const BYTE_CLASSES = ['zero', 'printable', 'whitespace', 'control', 'high', 'full'] as const;

export type ByteClass = (typeof BYTE_CLASSES)[number];

/** What bytes are coloured by, on screen and in dumps. */
export function byteClass(byte: number): ByteClass {
  if (byte === 0) return 'zero';
  if (byte === 0xff) return 'full';
  if (byte >= 0x80) return 'high';
  if (byte === 0x20 || (byte >= 9 && byte <= 13)) return 'whitespace';
  return byte > 0x20 && byte < 0x7f ? 'printable' : 'control';
}
