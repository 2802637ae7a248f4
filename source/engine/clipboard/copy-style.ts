import { asBuffer } from '../base/as-buffer.js';
import { max } from '../base/range.js';
import type { CodePage } from '../base/text/code-page.js';
import type { AddressMap } from '../document/byte-source.js';
import type { Rope } from '../document/rope.js';

export const COPY_FORMATS = [
  'hex',
  'hex-le',
  'hex-formatted',
  'text',
  'utf16',
  'base64',
  'c-array',
  'grep',
  'screen',
] as const;

export type CopyFormat = (typeof COPY_FORMATS)[number];

/** How the bytes look on screen, which copied text follows. */
export interface CopyStyle {
  readonly columns: number;
  readonly group: number;
  readonly upperCase: boolean;
  readonly decimalOffsets: boolean;
  readonly page: CodePage;
  readonly unprintable: string;
  readonly addresses: AddressMap;
}

export function inCase(digits: string, { upperCase }: CopyStyle): string {
  return upperCase ? digits.toUpperCase() : digits;
}

export function hexDigits(bytes: Uint8Array, style: CopyStyle): string {
  return inCase(asBuffer(bytes).toString('hex'), style);
}

/** The glyphs of up to `length` bytes, read with enough around them that no character is cut in two. */
export async function glyphsAt(
  bytes: Rope,
  start: bigint,
  length: number,
  page: CodePage,
): Promise<Uint32Array> {
  const from = max(0n, start - BigInt(page.context));
  const lead = Number(start - from);
  const around = await bytes.bytes(from, start + BigInt(length + page.context));
  return page.glyphs(around, from).subarray(lead, lead + length);
}
