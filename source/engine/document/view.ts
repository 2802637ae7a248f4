import type { Unsubscribe } from '../base/emitter.js';
import { clamp, max, min, rangeAt, type Range } from '../base/range.js';
import type { SubjectStates } from '../base/subject-state.js';
import type { Document, DocumentEvent } from './document.js';
import { JumpList } from './jump-list.js';
import { extentOf, mapSelection, selectionOf, type Selection } from './selection.js';

export type Pane = 'hex' | 'text';
export type Placement = 'top' | 'centre' | 'bottom';

/** The end of a growing selection that stays put. A sticky one grows with plain movement too. */
export interface Anchor {
  readonly offset: bigint;
  readonly shape: 'span' | 'block' | 'rows';
  readonly sticky: boolean;
}

/** The bytes that go together with the one at an offset. */
export type CellFinder = (offset: bigint) => Range;

const byteAt: CellFinder = (offset) => rangeAt(offset, 1);

export interface Entry {
  /** Where the caret stood when it was begun. */
  readonly offset: bigint;
  readonly text: string;
  /** False if it would be refused as it stands. */
  readonly fits: boolean;
}

/** A place in a document: caret, selection and scroll position. They follow the document's edits. */
export class View {
  /** May rest at the end of the document's bounds. */
  caret: bigint;
  /** How many digits of the caret's byte, or of its little-endian word, lie before the cursor. */
  digit = 0;
  /** A number that is being typed into a cell. None of it is in the document yet. */
  entry: Entry | undefined;
  pane: Pane = 'hex';
  insertMode = false;
  selection: Selection | undefined;
  anchor: Anchor | undefined;
  /** The undo group of the run of typing in progress. Moving the caret ends it. */
  typingRun: object | undefined;
  /** The caret was sent to this very offset, and not carried here by an edit or a page. Moving it clears this. */
  isAimed = false;
  /** The offset of the first row on screen. */
  top: bigint;
  /** Bytes a row and rows on screen. */
  columns = 16;
  rows = 24;
  /** How many cells it has scrolled sideways, when a row is wider than its window. */
  left = 0;
  readonly jumps = new JumpList();
  /** What the subjects keep here, through `viewState`. */
  readonly states: SubjectStates = new Map();
  private part: Range | undefined;
  private readonly subscriptions: Unsubscribe[] = [];

  constructor(readonly document: Document) {
    this.caret = document.bounds.start;
    this.top = this.rowStart(this.caret);
    this.onDocumentEvent((event) => this.follow(event));
  }

  /** Listens to the document until this view is closed. */
  onDocumentEvent(listener: (event: DocumentEvent) => void): void {
    this.subscriptions.push(this.document.events.subscribe(listener));
  }

  close(): void {
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
    this.states.clear();
  }

  /** True while a byte or a word is half typed. */
  get onLowDigit(): boolean {
    return this.digit > 0;
  }

  set onLowDigit(isOn: boolean) {
    this.digit = Number(isOn);
  }

  /** Select mode counts even in an empty document, where it has selected nothing. */
  get isSelecting(): boolean {
    return this.selection !== undefined || this.anchor?.sticky === true;
  }

  get visible(): Range {
    if (this.part) return this.part;
    const { start, end } = this.document.bounds;
    return {
      start: max(this.top, start),
      end: clamp(this.top + BigInt(this.columns * this.rows), start, end),
    };
  }

  /** Does the work with `visible` giving this range: one part of a body that has gaps. */
  showing<T>(part: Range, work: () => T): T {
    this.part = part;
    try {
      return work();
    } finally {
      this.part = undefined;
    }
  }

  rowStart(offset: bigint): bigint {
    return offset - (offset % BigInt(this.columns));
  }

  /** Moves the caret and ends the selection. */
  moveTo(offset: bigint): void {
    this.selection = this.anchor = undefined;
    this.placeCaret(offset);
  }

  /** Like `moveTo`, for a leap: a target that is off screen lands in the middle of it. */
  jumpTo(offset: bigint): void {
    if (offset !== this.caret) this.jumps.record(this.caret);
    this.centreIfHidden(offset);
    this.moveTo(offset);
  }

  /** Selects, and puts the caret at the start. */
  select(selection: Selection | undefined): void {
    this.jumpTo(selection ? extentOf(selection).start : this.caret);
    this.selection = selection;
  }

  /** Moves the caret, and selects from the anchor to it, both included, and with them the rest of their cells. */
  extendTo(offset: bigint, shape: Anchor['shape'], cellAt: CellFinder = byteAt): void {
    this.anchor = { offset: this.anchor?.offset ?? this.caret, shape, sticky: this.anchor?.sticky ?? false };
    this.placeCaret(offset);
    const { start, end } = this.document.bounds;
    if (start === end) return;
    const [from, to] = [cellAt(min(this.anchor.offset, end - 1n)), cellAt(min(this.caret, end - 1n))];
    const [first, last] = [min(from.start, to.start), max(from.end, to.end) - 1n];
    if (shape === 'block') this.selection = this.block(from, to);
    else if (shape === 'span') this.selection = selectionOf({ start: first, end: last + 1n });
    else {
      const rowsEnd = this.rowStart(last) + this.rowsInBytes(1);
      this.selection = selectionOf({ start: max(start, this.rowStart(first)), end: min(end, rowsEnd) });
    }
  }

  /** Moves the caret and leaves the selection alone. */
  placeCaret(offset: bigint): void {
    this.setCaret(offset);
    this.revealCaret();
  }

  /** The same without scrolling. */
  setCaret(offset: bigint): void {
    const { start, end } = this.document.bounds;
    this.caret = clamp(offset, start, end);
    this.digit = 0;
    this.typingRun = undefined;
    this.isAimed = false;
  }

  /** Puts the caret in this pane, for when the other is hidden. */
  keepTo(pane: Pane): void {
    if (pane === this.pane) return;
    this.pane = pane;
    this.setCaret(this.caret);
  }

  scrollTo(offset: bigint): void {
    const { start, end } = this.document.bounds;
    const first = this.rowStart(start);
    const last = this.rowStart(end) - this.rowsInBytes(this.rows - 1);
    this.top = max(first, min(this.rowStart(max(offset, 0n)), last));
  }

  /** Scrolls so that the row of `offset` stands at that place on screen. */
  place(offset: bigint, placement: Placement): void {
    const rowsAbove = { top: 0, centre: (this.rows - 1) >> 1, bottom: this.rows - 1 }[placement];
    this.scrollTo(this.rowStart(offset) - this.rowsInBytes(rowsAbove));
  }

  centreIfHidden(offset: bigint): void {
    if (offset < this.top || offset >= this.top + this.rowsInBytes(this.rows)) this.place(offset, 'centre');
  }

  revealCaret(): void {
    if (this.caret < this.top) this.place(this.caret, 'top');
    else if (this.caret >= this.top + this.rowsInBytes(this.rows)) this.place(this.caret, 'bottom');
  }

  resize(columns: number, rows: number): void {
    if (columns === this.columns && rows === this.rows) return;
    [this.columns, this.rows] = [columns, rows];
    this.scrollTo(this.top);
    this.revealCaret();
  }

  private rowsInBytes(rows: number): bigint {
    return BigInt(rows * this.columns);
  }

  /** The rectangle with these corners, less a first or last row that the data does not fill. */
  private block(from: Range, to: Range): Selection | undefined {
    const stride = BigInt(this.columns);
    const { bounds } = this.document;
    const left = min(from.start % stride, to.start % stride);
    const columns = max((from.end - 1n) % stride, (to.end - 1n) % stride) - left + 1n;
    let start = this.rowStart(min(from.start, to.start)) + left;
    let last = this.rowStart(max(from.start, to.start)) + left;
    if (start < bounds.start) start += stride;
    if (last + columns > bounds.end) last -= stride;
    return last < start
      ? undefined
      : { kind: 'block', start, columns, rows: (last - start) / stride + 1n, stride };
  }

  private follow(event: DocumentEvent): void {
    if ('change' in event) {
      const { change } = event;
      this.caret = change.map(this.caret, 'before');
      this.selection &&= mapSelection(this.selection, change);
      this.anchor &&= { ...this.anchor, offset: change.map(this.anchor.offset, 'before') };
      this.digit = 0;
      this.jumps.follow(change);
      this.scrollTo(change.map(this.top, 'before'));
    } else if (event.kind === 'reloaded') {
      this.scrollTo(this.top);
      this.moveTo(this.caret);
    }
  }
}
