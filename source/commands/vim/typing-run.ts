import { min } from '../../engine/base/range.js';
import type { Change } from '../../engine/document/change.js';
import { Rope } from '../../engine/document/rope.js';
import { snapshotOf } from '../../engine/document/snapshot.js';
import type { View } from '../../engine/document/view.js';
import type { Editor } from '../core/editor.js';
import { afterTyped, characterAt } from './characters.js';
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
    private readonly editor: Editor,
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
    const { editor, view } = this;
    return view.insertMode === this.isInserting && afterTyped({ editor, view }) === this.end;
  }

  /** True if the edit goes on from the last one. */
  continuesWith(change: Change): boolean {
    const { offset, removed } = this.asCharacter(change);
    return this.view.insertMode === this.isInserting && offset <= this.end && offset + removed >= this.end;
  }

  /** Call just before an edit that continues it, and `noteContent` after. */
  noteEdit(change: Change): void {
    const { offset, removed, inserted } = this.asCharacter(change);
    const { content } = this.view.document;
    if (!this.isInserting)
      this.covered = this.covered.concat(snapshotOf(content.slice(this.end, offset + removed)));
    this.start = min(this.start, offset);
    this.end = offset + inserted;
  }

  noteContent(): void {
    [this.content, this.hasEdited] = [this.view.document.content, true];
  }

  /** Backspace when typing over: the bytes from `last` on become what they were. */
  stepBackTo(last: bigint): void {
    const { view, start, end, covered } = this;
    if (last >= start) view.document.splice(last, end - last, covered.slice(last - start));
    this.covered = covered.slice(0n, last - start);
    [this.start, this.end] = [min(start, last), last];
  }

  /** The digits of a word go into its bytes in any order, so each counts as an edit of the whole word. */
  private asCharacter(change: Change): Pick<Change, 'offset' | 'removed' | 'inserted'> {
    if (change.removed !== 1n || change.inserted !== 1n) return change;
    const { start, end } = characterAt({ editor: this.editor, view: this.view }, change.offset);
    return { offset: start, removed: end - start, inserted: end - start };
  }
}
