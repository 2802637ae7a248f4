import { basename, join } from 'node:path';
import { HexinkError } from '../base/errors.js';
import * as fs from '../base/io/files.js';
import { stateFolder } from '../base/io/folders.js';
import { decodeText, detectEncoding } from '../base/io/text-file.js';
import { randomToken } from '../base/random-token.js';
import { appendToOwnFile, removeOwnFile, replaceOwnFile } from '../storage/own-files.js';
import { fileKeyOf } from '../storage/state-folder/state-files.js';
import type { Bookmark } from './bookmark.js';
import { formatLine, layoutIn, parseLine, type StoredLine } from './stored-line.js';

const HEAD_SIZE = 64;
/** Dead entries that a file may hold, beyond as many as it has live ones, before it is written afresh. */
const SPARE_DEAD_ENTRIES = 1000;

/** A readable name, made unique by the hash of the whole identity. */
function pathFor(identity: string): string {
  const name = basename(identity)
    .replace(/[^\w.-]|^\./g, '_')
    .slice(0, 40);
  return join(stateFolder(), 'bookmarks', `${name}-${fileKeyOf(identity)}.jsonl`);
}

/** What tells one state of the file from another. */
interface Stamp {
  readonly length: number;
  readonly layout: string | undefined;
}

const ABSENT: Stamp = { length: 0, layout: undefined };

/**
 * The stored bookmarks of one file, with offsets into that file as it is on disk. Each change is one line,
 * appended at once: nothing waits for the program to end, and several programs can share the file.
 */
export class BookmarkFile {
  readonly path: string;
  /** What was last read, with this program's own changes since. */
  bookmarks = new Map<string, Bookmark>();
  private known = ABSENT;
  /** A file that could not be read is never written to. */
  private isReadable = true;

  constructor(
    readonly identity: string,
    private readonly warn: (message: string) => void,
  ) {
    this.path = pathFor(identity);
  }

  /** True if another program has saved the file, and moved its bookmarks, since they were read. */
  get isOutdated(): boolean {
    const { layout } = this.stamp();
    return layout !== undefined && layout !== this.known.layout;
  }

  /** Reads the file, unless it is just as this program left it. `bookmarks` is then a new map. */
  refresh(): void {
    const { length, layout } = this.stamp();
    if (length === this.known.length && layout === this.known.layout) return;
    const bytes = length > 0 ? fs.readFileSync(this.path) : new Uint8Array();
    this.isReadable = false;
    const text = decodeText(bytes, 'line');
    const lines = text.split('\n').map((json) => (json.trim() ? parseLine(json) : {}));
    if (lines.includes('newer')) throw new HexinkError('a newer hexink wrote it');
    this.isReadable = true;
    this.known = { length: bytes.length, layout };
    this.bookmarks = new Map();
    let entries = 0;
    for (const line of lines) if (typeof line === 'object') entries += this.apply(line);
    const damaged = lines.indexOf('damaged');
    if (damaged >= 0) this.warn(`${this.path}:${damaged + 1}: skipped a damaged line of bookmarks`);
    // A last line with no end may be one that another program is still writing.
    if (lines.at(-1) === 'damaged') return;
    if (damaged >= 0) replaceOwnFile(`${this.path}.damaged`, bytes);
    if (
      damaged >= 0 ||
      detectEncoding(bytes) !== 'utf-8' ||
      entries > 2 * this.bookmarks.size + SPARE_DEAD_ENTRIES
    ) {
      this.write([...this.bookmarks.values()], layout);
    }
  }

  append(line: StoredLine): void {
    this.apply(line);
    this.checkReadable();
    const { length } = this.stamp();
    if (this.bookmarks.size === 0 && length === this.known.length) return this.replace([]);
    // The break in front keeps this line apart from one that a full disk or a crash cut short.
    const text = length > 0 ? `\n${formatLine(line)}` : formatLine({ file: this.identity, ...line });
    appendToOwnFile(this.path, text);
    this.known = { ...this.known, length: this.known.length + Buffer.byteLength(text) };
  }

  /** For a file whose bytes have moved: these are now all of its bookmarks. */
  replace(bookmarks: readonly Bookmark[]): void {
    this.bookmarks = new Map(bookmarks.map((bookmark) => [bookmark.id, bookmark]));
    this.checkReadable();
    this.write(bookmarks, randomToken());
  }

  private write(bookmarks: readonly Bookmark[], layout: string | undefined): void {
    if (bookmarks.length === 0) {
      removeOwnFile(this.path);
      this.known = ABSENT;
      return;
    }
    const text = formatLine({ layout, file: this.identity, put: bookmarks });
    replaceOwnFile(this.path, text);
    this.known = { length: Buffer.byteLength(text), layout };
  }

  /** Gives the number of entries in the line. */
  private apply({ put = [], remove = [] }: StoredLine): number {
    for (const id of remove) this.bookmarks.delete(id);
    for (const bookmark of put) {
      const old = bookmark.spans ? undefined : this.bookmarks.get(bookmark.id);
      if (bookmark.spans) this.bookmarks.set(bookmark.id, bookmark as Bookmark);
      else if (old) this.bookmarks.set(bookmark.id, { ...bookmark, spans: old.spans });
    }
    return put.length + remove.length;
  }

  private stamp(): Stamp {
    if (!fs.existsSync(this.path)) return ABSENT;
    const descriptor = fs.openForReading(this.path);
    try {
      const head = Buffer.alloc(HEAD_SIZE);
      fs.readSync(descriptor, head);
      return { length: fs.fstatSync(descriptor).size, layout: layoutIn(head.toString()) };
    } finally {
      fs.closeSync(descriptor);
    }
  }

  private checkReadable(): void {
    if (!this.isReadable) throw new HexinkError('it could not be read');
  }
}
