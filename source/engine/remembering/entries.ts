/** One thing that is remembered: a file, or a line of a history. */
export interface Entry {
  /** `FILES`, or the name of a history. */
  readonly list: string;
  /** A file's real path or URL, or what was typed. */
  readonly text: string;
  /** When it was last used, in milliseconds. It only puts entries in order. */
  readonly time: number;
  /** Where a file was left: an offset into it as it is saved, in decimal. Without it, an older place stands. */
  readonly place?: string;
  /** The place counts in the bytes that a HEX or S-record file describes, not in its text. */
  readonly decoded?: boolean;
  /** Finds a file's place under another of its names. */
  readonly uniqueId?: string;
}

export const FILES = 'files';

export const LIMITS = { textLength: 4096, listEntries: 200, listBytes: 64 * 1024, bytes: 256 * 1024 };

/** `user:password@` in an address, or `user:password` whose host was forgotten. A password may hold anything. */
const PASSWORD = /:\/\/[^/]*(:|%3a).*@|:\/\/[^/\s[]*:(?!\d*([/\s"']|$))/is;

/** A file's own URL was made from its parts, and so holds no password. */
const mayBeKept = ({ list, text }: Entry): boolean =>
  text.length <= LIMITS.textLength && (list === FILES || !PASSWORD.test(text));

function withOlderPlaces(entries: readonly Entry[]): Entry[] {
  const placed = new Map<string, Entry>();
  return entries.map((entry) => {
    if (entry.place !== undefined) placed.set(entry.text, entry);
    const older = entry.list === FILES && placed.get(entry.text);
    return older && older !== entry ? { ...entry, place: older.place, decoded: older.decoded } : entry;
  });
}

/** The newest of each entry, as many as the limits allow, oldest first. Of two as new, the later given wins. */
export function mergeEntries(entries: readonly Entry[]): Entry[] {
  const lists = new Map<string, { texts: Set<string>; bytes: number }>();
  const kept: Entry[] = [];
  let total = 0;
  for (const entry of withOlderPlaces(entries.toSorted((a, b) => a.time - b.time)).reverse()) {
    const list = lists.get(entry.list) ?? { texts: new Set(), bytes: 0 };
    lists.set(entry.list, list);
    if (list.texts.has(entry.text) || list.texts.size >= LIMITS.listEntries || !mayBeKept(entry)) continue;
    const bytes = Buffer.byteLength(JSON.stringify(entry)) + ',\n'.length;
    if (list.bytes + bytes > LIMITS.listBytes || total + bytes > LIMITS.bytes) continue;
    list.texts.add(entry.text);
    list.bytes += bytes;
    total += bytes;
    kept.push(entry);
  }
  return kept.reverse();
}
