import type { Document } from '../../engine/document/document.js';
import type { View } from '../../engine/document/view.js';
import { FILES, mergeEntries, type Entry } from '../../engine/remembering/entries.js';
import { addEntries, readEntries, removeEntries } from '../../engine/remembering/memory-folder.js';
import { PlaceFollower } from '../../engine/remembering/place-follower.js';
import { isEncoded } from '../../engine/storage/encoded-store.js';
import type { Store } from '../../engine/storage/stores/store.js';
import type { Editor } from '../core/editor.js';
import { remembering } from './state.js';

type FileName = Pick<Entry, 'text' | 'uniqueId' | 'decoded'>;

interface OpenFile {
  readonly follower: PlaceFollower;
  /** What it was opened as. Undefined for what has no name, or no file yet. */
  readonly opened: FileName | undefined;
  /** The one that was active last. */
  view?: View;
  /** A file that is only glanced at keeps the place that it had. */
  hasMoved?: boolean;
  isForgotten?: boolean;
}

interface History {
  readonly lines: string[];
  /** The lines before any was entered that is to be kept. */
  before: readonly string[];
}

function fileNameOf(store: Store): FileName | undefined {
  const { identity: text, uniqueId, isNew } = store;
  const decoded = (isEncoded(store) && store.isDecoded) || undefined;
  return text === undefined || isNew ? undefined : { text, uniqueId, decoded };
}

/** Entering a line moves it to the end, so the new lines start with the first that is out of the old order. */
function enteredLines({ lines, before }: History): string[] {
  let from = 0;
  const first = lines.findIndex((line) => (from = before.indexOf(line, from) + 1) === 0);
  return first < 0 ? [] : lines.slice(first);
}

/** One editor's places, recent files and histories. It reads the store when first asked, and writes it in `keep`. */
export class Memory {
  private stored: readonly Entry[] | undefined;
  /** The files that this run has left. */
  private left: Entry[] = [];
  private readonly files = new Map<Document, OpenFile>();
  /** Quitting closes the documents, and leaves them in the editor's list. */
  private readonly followed = new WeakSet<Document>();
  private readonly histories = new Map<string, History>();
  private wasOn: boolean;
  private lastTime = 0;

  constructor(private readonly editor: Editor) {
    this.wasOn = this.isOn;
    editor.changed.subscribe(() => this.watch());
    this.watch();
  }

  get isOn(): boolean {
    return this.editor.settings.remember;
  }

  get isLoaded(): boolean {
    return this.stored !== undefined;
  }

  load(): readonly Entry[] {
    if (!this.isOn) return [];
    return (this.stored ??= readEntries((message) => this.editor.notify(message, 'warning')));
  }

  /** Oldest first. What is added at its end is kept. */
  history(name: string): string[] {
    if (!this.histories.has(name)) {
      const lines = this.load().flatMap(({ list, text }) => (list === name ? text : []));
      this.histories.set(name, { lines, before: [...lines] });
    }
    return this.histories.get(name)!.lines;
  }

  /** Real paths and URLs, oldest first. */
  recentFiles(): string[] {
    return mergeEntries([...this.load(), ...this.left]).flatMap(({ list, text }) =>
      list === FILES ? text : [],
    );
  }

  /** Where the document was left before it was opened this time. It may lie past the end. */
  lastPlace(document: Document): bigint | undefined {
    const file = this.files.get(document);
    const place = file?.opened && this.placeOf(file.opened);
    return place === undefined ? undefined : file!.follower.sinceOpening(place);
  }

  hasMovedIn(document: Document): boolean {
    return this.files.get(document)?.hasMoved === true;
  }

  /** Call as the run ends. A store that cannot be written costs only the memory. */
  keep(): void {
    if (!this.isOn) return;
    try {
      // Another editor may have written since it was read, and this one's lines are to come after.
      this.stored = undefined;
      this.watch();
      for (const document of this.files.keys()) this.leave(document);
      const lines = [...this.histories].flatMap(([list, history]) =>
        enteredLines(history).map((text) => ({ list, text, time: this.now() })),
      );
      addEntries([...this.left, ...lines]);
    } catch {
      // The terminal may be gone, and nothing that matters is lost.
    }
  }

  /** Empties the store. The files that are open now are not added to it. */
  forget(): void {
    removeEntries();
    this.stored = [];
    for (const { lines } of this.histories.values()) lines.length = 0;
    for (const file of this.files.values()) file.isForgotten = true;
    this.startAfresh();
  }

  /** Nothing that was entered or closed so far will be written. */
  private startAfresh(): void {
    this.left = [];
    for (const history of this.histories.values()) history.before = [...history.lines];
  }

  private watch(): void {
    const { documents, view } = this.editor;
    if (this.isOn !== this.wasOn) this.startAfresh();
    this.wasOn = this.isOn;
    for (const document of documents) if (!this.followed.has(document)) this.follow(document);
    const file = documents.length > 0 && this.files.get(view.document);
    if (!file) return;
    file.view = view;
    file.hasMoved ||= view.caret !== view.document.bounds.start;
  }

  private follow(document: Document): void {
    const follower = new PlaceFollower();
    this.followed.add(document);
    this.files.set(document, { follower, opened: fileNameOf(document.store) });
    document.events.subscribe((event) => {
      follower.follow(event);
      if (event.kind !== 'closed') return;
      this.leave(document);
      this.files.delete(document);
    });
  }

  private leave(document: Document): void {
    const file = this.files.get(document);
    if (!file || !this.isOn || file.isForgotten) return;
    const { opened, view, follower, hasMoved } = file;
    const name = fileNameOf(document.store);
    const add = (named: FileName, place?: bigint): void =>
      void this.left.push({ list: FILES, ...named, time: this.now(), place: place?.toString() });
    // It was saved under another name.
    if (opened && opened.text !== name?.text) add(opened);
    if (!name) return;
    if (hasMoved) return add(name, follower.inSavedFile(view!.caret));
    // Another editor may have a newer place by now, so the old one is written again only if a save moved it.
    const before = opened && this.placeOf(opened);
    const after = before && follower.inSavedFile(follower.sinceOpening(before));
    add(name, after === before ? undefined : after);
  }

  private placeOf({ text, uniqueId, decoded }: FileName): bigint | undefined {
    const isIt = (entry: Entry): boolean =>
      entry.place !== undefined &&
      (entry.text === text || (uniqueId !== undefined && entry.uniqueId === uniqueId));
    const entry = this.left.findLast(isIt) ?? this.load().findLast(isIt);
    return entry && !entry.decoded === !decoded ? BigInt(entry.place!) : undefined;
  }

  /** Later than every entry that is known, even if the clock has been put back. */
  private now(): number {
    const newest = Math.max(this.lastTime, this.load().at(-1)?.time ?? 0);
    return (this.lastTime = Math.max(Date.now(), Math.min(newest + 1, Number.MAX_SAFE_INTEGER)));
  }
}

/** Gives the editor a memory, which is written however the process ends, short of being killed outright. */
export function startRemembering(editor: Editor): void {
  const memory = (remembering(editor).memory = new Memory(editor));
  process.on('exit', () => memory.keep());
}
