// One line of a bookmark file, to and from its JSON.
import type { Range } from '../base/range.js';
import { mergeRanges } from '../document/selection.js';
import { isColour, type Bookmark, type BookmarkDetails } from './bookmark.js';

const VERSION = 1;

/** With no spans, it gives new details to a bookmark and leaves its place alone. */
export interface StoredBookmark extends BookmarkDetails {
  readonly id: string;
  readonly spans?: Bookmark['spans'];
}

export interface StoredLine {
  /** A token that changes whenever a save has moved the bytes that the offsets count. */
  readonly layout?: string;
  /** For people who look into the folder. */
  readonly file?: string;
  readonly put?: readonly StoredBookmark[];
  readonly remove?: readonly string[];
}

type Json = Readonly<Record<string, unknown>>;

const isPlain = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);

const toJsonOffset = (offset: bigint): number | string =>
  offset <= Number.MAX_SAFE_INTEGER ? Number(offset) : String(offset);

export function formatLine({ layout, file, put, remove }: StoredLine): string {
  const records = put?.map(({ id, spans, description, foreground, background, value }) => ({
    id,
    spans: spans?.map(({ start, end }) => [toJsonOffset(start), toJsonOffset(end)]),
    description,
    foreground,
    background,
    value: isPlain(value) ? value : undefined,
  }));
  const json = JSON.stringify({ version: VERSION, layout, file, put: records, remove });
  // In ASCII alone, a line that is cut short can never end in half a character.
  return `${json.replace(/[\x7f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)}\n`;
}

/** The layout that a file's first bytes name. */
export function layoutIn(head: string): string | undefined {
  return /"layout":"(\w+)"/.exec(head)?.[1];
}

function parseSpan(pair: unknown): Range {
  const offsets = pair as readonly [number | string, number | string];
  const start = BigInt(offsets[0]);
  const end = BigInt(offsets[1]);
  if (start < 0n || end <= start) throw new RangeError('no span');
  return { start, end };
}

const colour = (text: unknown): string | undefined =>
  typeof text === 'string' && isColour(text) ? text : undefined;

function parseBookmark({ id, spans, description, foreground, background, value }: Json): StoredBookmark {
  if (typeof id !== 'string' || (spans as unknown[] | undefined)?.length === 0)
    throw new TypeError('no bookmark');
  return {
    id,
    spans: spans === undefined ? undefined : mergeRanges((spans as unknown[]).map(parseSpan)),
    description: typeof description === 'string' ? description : undefined,
    foreground: colour(foreground),
    background: colour(background),
    value,
  };
}

export function parseLine(text: string): StoredLine | 'damaged' | 'newer' {
  try {
    const { version, put = [], remove = [] } = JSON.parse(text) as Json;
    if (version !== VERSION) return typeof version === 'number' && version > VERSION ? 'newer' : 'damaged';
    return { put: (put as Json[]).map(parseBookmark), remove: (remove as unknown[]).map(String) };
  } catch {
    return 'damaged';
  }
}
