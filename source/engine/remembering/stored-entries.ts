import { decodeText } from '../base/io/text-file.js';
import type { Entry } from './entries.js';

const VERSION = 1;

export function formatEntries(entries: readonly Entry[]): string {
  return `{"version":${VERSION},"entries":[\n${entries.map((entry) => JSON.stringify(entry)).join(',\n')}\n]}\n`;
}

function isEntry(value: unknown): value is Entry {
  const { list, text, time, place = '0', decoded = false, uniqueId = '' } = (value ?? {}) as Entry;
  return (
    [list, text, place, uniqueId].every((field) => typeof field === 'string') &&
    /^\d{1,20}$/.test(place) &&
    Number.isSafeInteger(time) &&
    typeof decoded === 'boolean'
  );
}

/** The version is told from the start alone, so `bytes` may be cut short. */
export function parseEntries(bytes: Uint8Array): Entry[] | 'newer' | 'damaged' {
  const head = Buffer.from(bytes.subarray(0, 256)).toString('latin1').replaceAll('\0', '');
  if (Number(/"version"\s*:\s*(\d+)/.exec(head)?.[1]) > VERSION) return 'newer';
  try {
    const { version, entries } = JSON.parse(decodeText(bytes, '')) as Record<string, unknown>;
    if (typeof version === 'number' && version > VERSION) return 'newer';
    return version === VERSION && Array.isArray(entries) && entries.every(isEntry) ? entries : 'damaged';
  } catch {
    return 'damaged';
  }
}
