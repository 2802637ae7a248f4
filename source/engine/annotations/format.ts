// The lines of an annotation file, as hexink writes them.
import type { Mark } from '../base/mark.js';
import type { Range } from '../base/range.js';
import { formatOffset } from '../base/text/format.js';
import { escapeControls } from '../base/text/terminal-text.js';
import type { AddressMap } from '../document/byte-source.js';
import type { Brackets } from './model.js';

export const escapeText = (text: string): string => text.replace(/["\\]/g, '\\$&');

/** Any text as the rest of one line, in quotes only if it needs them. */
export function formatText(text: string): string {
  const safe = escapeControls(text);
  const isPlain = /^\p{L}[^;]*(?<!\s)$/u.test(safe) && !/^[\da-f]+\s+\d+$/i.test(safe);
  return isPlain ? safe : `"${escapeText(safe)}"`;
}

export function addressRange({ start, end }: Range, addresses: AddressMap): Range {
  return { start: addresses.toAddress(start), end: addresses.toAddress(end - 1n) + 1n };
}

export const formatBlock = (address: bigint, width: number): string => `${formatOffset(address)} ${width}`;

export function formatTag(brackets: Brackets, { start, end }: Range, text: string = ''): string {
  const offsets = `${brackets[0]}${formatOffset(start)}-${formatOffset(end - 1n)}${brackets[1]}`;
  return text ? `${offsets} ${formatText(text)}` : offsets;
}

/** As a tag's comment names them. */
export function formatColors({ foreground, background }: Pick<Mark, 'foreground' | 'background'>): string {
  return [foreground, background && `on ${background}`].filter(Boolean).join(' ');
}
