import { Emitter, type Unsubscribe } from '../base/emitter.js';
import type { Job } from '../base/job.js';
import { lengthOf } from '../base/range.js';
import type { Document, DocumentEvent } from '../document/document.js';
import { withGapsFilled } from '../document/gaps.js';
import type { Rope } from '../document/rope.js';
import { toPosition } from '../storage/positional-io.js';
import {
  afterEdit,
  joinNearby,
  shiftedBy,
  type Alignment,
  type Entry,
  type SideEdit,
  withEntries,
} from './alignment.js';
import { diff, type DiffMode } from './diff.js';
import { between, type Difference, type Side } from './difference.js';

const SIDES = ['a', 'b'] as const;
const MAX_ENTRIES = 200_000;
const PUBLISH_MS = 200;

/** Joins near neighbours until there are few enough, and gives the distance that this took. */
function joinToLimit(entries: readonly Entry[], most: number, distance: number): [Entry[], number] {
  let result = joinNearby(entries, distance);
  while (result.length > most) result = joinNearby(result, (distance = 2 * distance + 1));
  return [result, distance];
}

/**
 * The differences between two documents, kept in step with their edits. An edit makes its surroundings
 * unchecked, and `refine` compares only what is unchecked. Offsets count from the start of each one's bounds.
 */
export class Comparison {
  /** Fires when `alignment` has changed. */
  readonly changed = new Emitter();
  alignment!: Alignment;
  /** True once there were too many differences to keep apart. */
  isCoarse = false;
  /** The edits made since the running comparison took its snapshot. */
  private edits: SideEdit[] | undefined;
  private readonly subscriptions: Unsubscribe[];

  constructor(
    readonly documents: Readonly<Record<Side, Document>>,
    readonly mode: DiffMode,
    private readonly maxEntries: number = MAX_ENTRIES,
  ) {
    this.startAfresh();
    this.subscriptions = SIDES.map((side) =>
      documents[side].events.subscribe((event) => this.follow(side, event)),
    );
  }

  get isComplete(): boolean {
    return !this.alignment.unchecked;
  }

  /** Compares until nothing is unchecked. Only one call may run at a time. */
  async refine(job: Job): Promise<void> {
    try {
      while (this.alignment.unchecked) await this.refineEntry(this.alignment.unchecked.from, job);
    } finally {
      this.edits = undefined;
    }
  }

  close(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  /** The bytes of one side of a difference. */
  slice(side: Side, start: number, end: number): Rope {
    const { content, bounds } = this.documents[side];
    return content.slice(bounds.start + BigInt(start), bounds.start + BigInt(end));
  }

  private async refineEntry(index: number, job: Job): Promise<void> {
    const { alignment } = this;
    const { entries } = alignment;
    const { aStart, aEnd, bStart, bEnd } = entries[index]!;
    const place = (difference: Difference): Difference => shiftedBy(difference, { a: aStart, b: bStart });
    const edits = (this.edits = [] as SideEdit[]);
    let found: Entry[] = [];
    let distance = 0;
    let due = Date.now() + PUBLISH_MS;
    const publish = (rest: readonly Entry[]): void => {
      const [start, end] = [Math.max(0, index - 1), Math.min(entries.length, index + 2)];
      const withNeighbours = entries.slice(start, index).concat(found, rest, entries.slice(index + 1, end));
      const refined = withEntries(alignment, [start, end], joinNearby(withNeighbours, 0));
      const { length } = refined.entries;
      const isTooLong = length > this.maxEntries;
      this.alignment = isTooLong
        ? withEntries(refined, [0, length], joinToLimit(refined.entries, this.maxEntries, 0)[0])
        : refined;
      this.isCoarse ||= distance > 0 || isTooLong;
      for (const edit of edits) this.apply(edit);
      this.changed.emit();
    };
    const [a, b] = [
      withGapsFilled(this.slice('a', aStart, aEnd)),
      withGapsFilled(this.slice('b', bStart, bEnd)),
    ];
    for await (const { settled, open, reached } of diff(a, b, this.mode, job)) {
      if (this.edits !== edits) return;
      for (const difference of settled) found.push(place(difference));
      if (found.length > 2 * this.maxEntries)
        [found, distance] = joinToLimit(found, this.maxEntries, distance);
      if (Date.now() < due) continue;
      const rest = place(between(reached, { a: aEnd - aStart, b: bEnd - bStart }));
      publish([...open.map(place), { ...rest, unchecked: true }]);
      due = Date.now() + PUBLISH_MS;
    }
    if (distance > 0) found = joinNearby(found, distance);
    if (this.edits === edits) publish([]);
  }

  private sizeOf(side: Side): number {
    return toPosition(lengthOf(this.documents[side].bounds));
  }

  private startAfresh(): void {
    const sizes = { a: this.sizeOf('a'), b: this.sizeOf('b') };
    const whole: Entry = { ...between({ a: 0, b: 0 }, sizes), unchecked: true };
    this.alignment = withEntries({ entries: [], sizes }, [0, 0], [whole]);
    this.edits = undefined;
  }

  private apply(edit: SideEdit): void {
    this.alignment = afterEdit(
      this.alignment,
      edit,
      this.mode === 'offsets' && edit.removed !== edit.inserted,
    );
  }

  private follow(side: Side, event: DocumentEvent): void {
    if (event.kind === 'saved' || event.kind === 'closed') return;
    if (event.kind === 'reloaded') this.startAfresh();
    else {
      const size = this.alignment.sizes[side];
      const { offset, removed, inserted } =
        'change' in event
          ? { ...event.change, offset: event.change.offset - this.documents[side].bounds.start }
          : { offset: size, removed: 0, inserted: this.sizeOf(side) - size };
      if (Number(removed) + Number(inserted) === 0) return;
      const edit = { side, offset: Number(offset), removed: Number(removed), inserted: Number(inserted) };
      this.edits?.push(edit);
      this.apply(edit);
    }
    this.changed.emit();
  }
}
