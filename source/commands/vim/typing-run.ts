import { min } from '../../engine/base/range.js';
import type { Change } from '../../engine/document/change.js';
import { Rope } from '../../engine/document/rope.js';
import { snapshotOf } from '../../engine/document/snapshot.js';
import type { View } from '../../engine/document/view.js';
import type { Typed } from './state.js';
import { UndoStep } from './undoing.js';

/** One unbroken stretch of typing, which is one undo step, and what a count or `.` types again. */
export class Typing {
  readonly isInserting: boolean;
  readonly step: UndoStep;
  /** What has been typed lies from `start` to `end`. Backspace may take `start` back before `origin`. */
  private readonly origin: bigint;
  private start: bigint;
  private end: bigint;
  /** The bytes from `start` on that were typed over. */
  private covered = Rope.EMPTY;
  private content = Rope.EMPTY;
  private hasEdited = false;

  constructor(
    readonly view: View,
    readonly count: number,
    step?: UndoStep,
  ) {
    this.origin = this.start = this.end = view.caret;
    this.isInserting = view.insertMode;
    this.step = step ?? new UndoStep(view, view.caret);
  }

  get typed(): Typed {
    return {
      erased: this.origin - this.start,
      bytes: this.content.slice(this.start, this.end),
      hasEdited: this.hasEdited,
    };
  }

  /** False once the caret has been moved by other means. */
  get isUnbroken(): boolean {
    const { view } = this;
    return view.insertMode === this.isInserting && view.caret + BigInt(view.onLowDigit) === this.end;
  }

  /** True if the edit goes on from the last one. */
  continuesWith({ offset, removed }: Change): boolean {
    return this.view.insertMode === this.isInserting && offset <= this.end && offset + removed >= this.end;
  }

  /** Call just before an edit that continues it, and `noteContent` after. */
  noteEdit({ offset, removed, inserted }: Change): void {
    const { content } = this.view.document;
    if (!this.isInserting)
      this.covered = this.covered.concat(snapshotOf(content.slice(this.end, offset + removed)));
    this.start = min(this.start, offset);
    this.end = offset + inserted;
  }

  noteContent(): void {
    [this.content, this.hasEdited] = [this.view.document.content, true];
  }

  /** Backspace when typing over: the byte before the caret becomes what it was. */
  stepBack(): void {
    const { view, start, covered } = this;
    const last = this.end - 1n;
    if (last >= start) view.document.splice(last, 1n, covered.slice(min(last - start, covered.size)));
    this.covered = covered.slice(0n, min(last >= start ? last - start : 0n, covered.size));
    [this.start, this.end] = [min(start, last), last];
    view.moveTo(last);
  }
}
