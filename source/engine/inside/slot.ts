import type { Unsubscribe } from '../base/emitter.js';
import type { Job } from '../base/job.js';
import { lengthOf, max, rangeAt, type Range } from '../base/range.js';
import type { Packing } from '../compression/packings.js';
import { Splice, type Change } from '../document/change.js';
import type { Document, DocumentEvent } from '../document/document.js';
import { haveSameBytes } from '../document/same-bytes.js';
import type { Rope } from '../document/rope.js';
import { snapshotOf } from '../document/snapshot.js';

/** How content is stored in the bytes of another document. */
export interface Storage {
  readonly packing: Packing;
  /** It is a member of an archive or an image, of this name or of none. */
  readonly member?: { readonly name: string | undefined };
  /** What the codec expects before the stream, where the format keeps that elsewhere. */
  readonly header: Rope;
  /** Where the blank bytes after the stream end that it may grow into, counted from its start. */
  readonly room: bigint;
}

/** The place in an outer document that an inner one is stored in. It moves with the edits. */
export class Slot {
  /** What it held when it was last read or written. */
  stored: Rope;
  /** When it was opened. */
  readonly firstLength: bigint;
  /** Where the zeros end that were put after its container when it shrank. */
  zerosEnd: bigint | undefined;
  private isTouched = false;
  /** The slot's length before and after each of its own edits, so that undoing one leaves no doubt. */
  private readonly ownChanges = new WeakMap<Change, readonly [before: bigint, after: bigint]>();
  readonly release: Unsubscribe;

  constructor(
    readonly outer: Document,
    public range: Range,
    readonly storage: Storage,
  ) {
    this.stored = snapshotOf(this.bytes);
    this.firstLength = lengthOf(range);
    this.release = outer.events.subscribe((event) => this.follow(event));
  }

  get bytes(): Rope {
    return this.outer.content.slice(this.range.start, this.range.end);
  }

  /** True if it no longer holds what was last read or written. */
  async hasChanged(job: Job): Promise<boolean> {
    return this.isTouched && !(await haveSameBytes(this.stored, this.bytes, job));
  }

  /** Replaces `removed` bytes from its start. The first `length` of the new ones are then the slot's. */
  fill(removed: bigint, inserted: Rope, length: bigint, group: object): void {
    const change = new Splice(this.range.start, removed, inserted.size);
    this.ownChanges.set(change, [lengthOf(this.range), length]);
    this.outer.apply(change, inserted, group);
    this.stored = snapshotOf(this.bytes);
    this.isTouched = false;
  }

  private follow(event: DocumentEvent): void {
    if (event.kind === 'reloaded') this.isTouched = true;
    if (!('change' in event)) return;
    const { change } = event;
    const { start, end } = this.range;
    this.isTouched ||= change.offset <= end && start <= change.offset + change.removed;
    this.zerosEnd &&= change.map(this.zerosEnd, 'before');
    const own =
      event.kind === 'undo' ? this.ownChanges.get(event.undoes)?.[0] : this.ownChanges.get(change)?.[1];
    const moved = change.map(start, 'after');
    this.range =
      own === undefined
        ? { start: moved, end: max(moved, change.map(end, 'before')) }
        : rangeAt(change.offset, own);
  }
}
