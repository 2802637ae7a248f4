import type { Change } from './change.js';
import type { Rope } from './rope.js';

/** One edit, with the bytes before and after it. Both are snapshots, so no other program can change them. */
export interface Edit {
  readonly change: Change;
  readonly before: Rope;
  readonly after: Rope;
}

interface Step {
  readonly edits: Edit[];
  readonly group: object | undefined;
  /** When it was last added to, undone or redone, among the steps of every history. */
  turn: number;
}

let turns = 0;

/**
 * Unlimited undo and redo. A step keeps only what it replaced, so after a save the content can start afresh
 * from the new file, and undoing brings back just the pieces that differ from it.
 */
export class History {
  private readonly done: Step[] = [];
  private undone: Step[] = [];
  /** The last step at the time of the last save. */
  private saved: Step | undefined;
  /** How many steps of `done` have stayed there since the last save. */
  private savedSteps = 0;
  private open: Step | undefined;

  get canUndo(): boolean {
    return this.done.length > 0;
  }

  get canRedo(): boolean {
    return this.undone.length > 0;
  }

  get isAtSavedState(): boolean {
    return this.lastEditingStep === this.saved;
  }

  /** The group of the step that would be undone or redone next. */
  nextGroup(direction: 'undo' | 'redo'): object | undefined {
    return (direction === 'undo' ? this.done : this.undone).at(-1)?.group;
  }

  /** Edits recorded one after another with the same `group` are undone together. */
  record(edit: Edit, group?: object): void {
    if (this.canRedo) this.undone = [];
    if (group && this.open?.group === group) this.open.edits.push(edit);
    else this.done.push((this.open = { edits: [edit], group, turn: 0 }));
    this.open.turn = ++turns;
  }

  /** Of several histories, the one that gives the most has the latest step to undo or redo. 0 if there is none. */
  turnOf(way: 'undo' | 'redo'): number {
    return (way === 'undo' ? this.done : this.undone).at(-1)?.turn ?? 0;
  }

  /** A step with no edit yet, as vi makes for a deletion of nothing. */
  recordBlank(group: object): void {
    if (this.canRedo) this.undone = [];
    if (this.open?.group !== group) this.done.push((this.open = { edits: [], group, turn: ++turns }));
  }

  /** The edits to take back, in the order in which they were made. */
  undo(): readonly Edit[] {
    const edits = this.move(this.done, this.undone);
    this.savedSteps = Math.min(this.savedSteps, this.done.length);
    return edits;
  }

  redo(): readonly Edit[] {
    return this.move(this.undone, this.done);
  }

  /** The edits of each step that is not saved, the latest step first. */
  *unsavedSteps(): Generator<readonly Edit[]> {
    for (let index = this.done.length - 1; index >= this.savedSteps; index--) {
      const step = this.done[index]!;
      if (step === this.saved) return;
      yield step.edits;
    }
  }

  markSaved(): void {
    this.savedSteps = this.done.length;
    this.saved = this.lastEditingStep;
    this.open = undefined;
  }

  private get lastEditingStep(): Step | undefined {
    return this.done.findLast(({ edits }) => edits.length > 0);
  }

  private move(from: Step[], to: Step[]): readonly Edit[] {
    const step = from.pop();
    if (step) to.push(Object.assign(step, { turn: ++turns }));
    this.open = undefined;
    return step?.edits ?? [];
  }
}
