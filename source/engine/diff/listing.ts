// One shape for a difference, wherever it is listed: by `hexink diff`, by a command or in a table.
import { hexByte, formatOffset } from '../base/text/format.js';
import { ByteState } from '../document/chunk-cache.js';
import type { Rope } from '../document/rope.js';
import type { Difference } from './difference.js';

export type ListedDifference = {
  readonly kind: 'replace' | 'insert' | 'delete';
  readonly aOffset: bigint;
  readonly aLength: bigint;
  readonly bOffset: bigint;
  readonly bLength: bigint;
};

export const PREVIEW_LENGTH = 8;

export function listedDifference(
  aOffset: bigint,
  aLength: bigint,
  bOffset: bigint,
  bLength: bigint,
): ListedDifference {
  const kind = aLength === 0n ? 'insert' : bLength === 0n ? 'delete' : 'replace';
  return { kind, aOffset, aLength, bOffset, bLength };
}

export function listingOf({ aStart, aEnd, bStart, bEnd }: Difference): ListedDifference {
  return listedDifference(BigInt(aStart), BigInt(aEnd - aStart), BigInt(bStart), BigInt(bEnd - bStart));
}

/** The first few bytes of a stretch, as far as they are at hand. */
export function preview(
  content: Rope,
  offset: bigint,
  length: bigint,
  most: number = PREVIEW_LENGTH,
): string {
  if (length === 0n) return '-';
  const { bytes, states } = content.peek(offset, Math.min(Number(length), most));
  const digits = Array.from(bytes, (byte, index) =>
    (states?.[index] ?? ByteState.ready) === ByteState.ready ? hexByte(byte) : '??',
  );
  return digits.join('') + (length > most ? '..' : '');
}

/** Like `preview`, but waits for bytes that are on their way. */
export async function fetchPreview(content: Rope, offset: bigint, length: bigint): Promise<string> {
  await content.peek(offset, PREVIEW_LENGTH).loading;
  return preview(content, offset, length);
}

/** `replace 0x00000010:1 0x00000012:1 41 > 42`. The places are spelled as ranges, so a script can select them. */
export function formatListed(listed: ListedDifference, aBytes: string, bBytes: string): string {
  const { kind, aOffset, aLength, bOffset, bLength } = listed;
  const places = `${formatOffset(aOffset)}:${aLength} ${formatOffset(bOffset)}:${bLength}`;
  return `${kind.padEnd(7)} ${places} ${aBytes} > ${bBytes}`;
}
