import { fieldAtCaret } from '../../commands/templates/applying.js';
import { followLink } from '../../commands/templates/fields.js';
import { chosenFieldOf, templatesOf, type ChosenField } from '../../commands/templates/state.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import type { Range } from '../../engine/base/range.js';
import { selectionOf } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import { Suspended } from '../../engine/templates/interruptions.js';
import { isLink } from '../../engine/templates/link.js';
import { followRoute, routeOf } from '../../engine/templates/path.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import type { FieldTree } from '../../engine/templates/tree.js';
import type { Canvas } from '../core/cells/canvas.js';
import type { Hint } from '../core/feature.js';
import type { Key, Mouse } from '../core/input/events.js';
import { paintScrollbar } from '../core/panes/scrollbar.js';
import type { Theme } from '../core/themes/theme.js';
import type { Ui } from '../core/ui.js';
import { Table, type AnyTable } from '../core/widgets/table.js';
import { FieldColumns } from './columns.js';
import { fieldValueDialog } from './field-dialog.js';
import { hasRows, isSameRow, Outline } from './outline.js';
import { templatesOnScreen } from './state.js';
import { withoutWaiting, fieldUnderCaret, type AppliedField } from './without-waiting.js';

type Step = (row: AppliedField) => AppliedField | undefined;

const WHEEL_ROWS = 3;

function rowOf({ application, route }: ChosenField, ui: Ui): AppliedField | undefined {
  const { tree } = application;
  return withoutWaiting(tree, ui, () => ({ application, field: followRoute(tree, route) }));
}

/** The tree of fields, in the panel or in a dialog. Its cursor follows the caret, and the caret its cursor. */
export class FieldTable implements AnyTable {
  private readonly outline = new Outline();
  /** Only for painting: it is given just the rows in sight. */
  private readonly table: Table<AppliedField>;
  private readonly columns: FieldColumns;
  private rows: AppliedField[] = [];
  private height = 10;
  private scrollbarX = Infinity;
  private rowsAboveCursor = 0;
  private followed:
    { readonly view: View; readonly caret: bigint; readonly chosen?: ChosenField } | undefined;

  constructor(private readonly ui: Ui) {
    this.columns = new FieldColumns(this.outline, ui);
    this.table = new Table({
      columns: this.columns.all,
      count: () => this.rows.length,
      row: (index) => this.rows[index]!,
      unsorted: true,
      empty: '…',
    });
  }

  get hints(): Hint[] {
    const field = this.chosen?.field;
    const hints: (Hint | false | undefined)[] = [
      ['enter', field?.shape === 'leaf' ? 'Set' : 'Open'],
      ['/', 'Find'],
      templatesOf(this.ui.editor).sought !== undefined && ['n', 'Next'],
      field && isLink(field) && ['l', 'Follow'],
      ['Left/Right', 'Fold'],
      ['x', 'Hex/dec'],
      ['v', 'Details'],
      ['space', 'Select'],
      ['</>', 'Column'],
      ['h', 'Hide'],
    ];
    return hints.filter((hint) => hint !== false && hint !== undefined);
  }

  /** The row under the cursor, if it is known yet. */
  get chosen(): AppliedField | undefined {
    this.followCaret();
    const { outline, ui } = this;
    return outline.application && withoutWaiting(outline.application.tree, ui, () => outline.cursor);
  }

  /** The bytes of that row, if they are known yet. */
  chosenRange(): Range | undefined {
    const field = this.chosen?.field;
    return field && withoutWaiting(field.tree, this.ui, () => field.tree.rangeOf(field));
  }

  /** The same, however long it takes to find the row and to measure it. */
  measureChosen(): MaybePromise<Range | undefined> {
    return andThen(
      this.awaitChosen(),
      (row) => row && this.whenKnown(row.field.tree, () => row.field.tree.rangeOf(row.field)),
    );
  }

  paint(canvas: Canvas, theme: Theme, focused: boolean): void {
    this.height = Math.max(1, canvas.height - 1);
    this.gatherRows();
    const share = this.shareScrolled();
    const { width, height } = canvas;
    this.scrollbarX = share === undefined ? Infinity : width - 1;
    const room = Math.min(width, this.scrollbarX - 1);
    this.columns.fit(this.rows, room);
    this.table.paint(canvas.part({ x: 0, y: 0, width: room, height }), theme, focused);
    if (share === undefined) return;
    const track = canvas.part({ x: width - 1, y: 1, width: 1, height: this.height });
    // The rows are never counted, so the thumb is one cell.
    const total = BigInt(this.height ** 2 + 1);
    paintScrollbar(track, BigInt(Math.round(share * (Number(total) - this.height))), total, theme);
  }

  handleKey(key: Key): MaybePromise<boolean> {
    const line = this.searchLineFor(key);
    if (line) return andThen(this.ui.run(line), () => true);
    const { chosen, outline } = this;
    if (!chosen) return false;
    outline.keepOpen();
    const work = this.actionFor(key.name, chosen);
    if (work) return andThen(work(), () => true);
    const column = { '<': 'left', '>': 'right' }[key.name];
    if (!column && !['v', 'h', 'shift+h'].includes(key.name)) return false;
    this.gatherRows();
    return this.table.handleKey({ ...key, name: column ?? key.name }, this.ui);
  }

  /** Always false: a double click is dealt with here. */
  handleMouse({ button, action, x, y, isDouble }: Mouse): boolean {
    const { chosen, outline, ui } = this;
    const row = this.rows[y - 1];
    outline.keepOpen();
    if (chosen && button.startsWith('wheel')) {
      void ui.guard(() => this.step(chosen, button === 'wheel-up' ? -WHEEL_ROWS : WHEEL_ROWS));
    } else if (chosen && button === 'left' && x >= this.scrollbarX) {
      const { origin, size } = chosen.field.tree;
      const share = Math.max(0, Math.min(1, (y - 1) / Math.max(1, this.height - 1)));
      const offset = origin + BigInt(Math.floor(share * Math.max(0, size - 1)));
      ui.editor.view.centreIfHidden(offset);
      ui.editor.view.moveTo(offset);
    } else if (row && button === 'left' && action === 'press') {
      this.choose(row);
      if (isDouble) void ui.guard(() => this.activate(row));
    }
    return false;
  }

  /** Here the keys that search the bytes search the tree. */
  private searchLineFor({ name }: Key): string | undefined {
    const { keymap, modes, editor } = this.ui;
    const bound =
      { '/': 'search-dialog', n: 'find-next', 'shift+n': 'find-previous' }[name] ??
      keymap.resolve([], name, modes);
    if (bound === 'search-dialog') return 'field-find-dialog';
    const goesOn =
      (bound === 'find-next' || bound === 'find-previous') && templatesOf(editor).sought !== undefined;
    return goesOn ? `field-${bound}` : undefined;
  }

  private awaitChosen(): MaybePromise<AppliedField | undefined> {
    const { chosen, ui } = this;
    if (chosen && this.followed) return chosen;
    const { editor } = ui;
    const { view } = editor;
    return editor.perform('Reading the structure', async (job) => {
      await fieldAtCaret(
        { editor, view, document: view.document, job },
        this.outline.applications.toReversed(),
      );
      return this.chosen;
    });
  }

  private actionFor(name: string, row: AppliedField): (() => MaybePromise<unknown>) | undefined {
    const { outline, height, ui } = this;
    const { view } = ui.editor;
    const { field } = row;
    const isOpen = hasRows(field) && outline.isOpen(row);
    const distance = { up: -1, down: 1, pageup: -height, pagedown: height }[name];
    if (distance) return () => this.step(row, distance);
    const actions: Record<string, () => MaybePromise<unknown>> = {
      home: () => this.go(row, () => outline.first()),
      end: () => this.go(row, () => outline.last()),
      left: () => (isOpen ? outline.setOpen(row, false) : this.go(row, (from) => outline.parentOf(from))),
      right: () => (isOpen ? this.step(row, 1) : outline.setOpen(row, true)),
      enter: () => this.activate(row),
      e: () => this.edit(row),
      l: () =>
        ui.editor.perform('follow', (job) => followLink({ view, document: view.document, job }, field)),
      space: () => andThen(this.measureChosen(), (range) => view.select(range && selectionOf(range))),
      x() {
        const state = templatesOf(ui.editor);
        state.radix = state.radix === 'hex' ? 'dec' : state.radix ? undefined : 'hex';
        ui.notify(
          state.radix
            ? `Integers in ${state.radix === 'hex' ? 'hex' : 'decimal'}`
            : 'Integers as the template says',
        );
      },
    };
    return Object.hasOwn(actions, name) ? actions[name] : undefined;
  }

  private activate(row: AppliedField): MaybePromise<void> {
    return row.field.shape === 'leaf' ? this.edit(row) : this.outline.setOpen(row, !this.outline.isOpen(row));
  }

  private async edit(row: AppliedField): Promise<void> {
    this.ui.open(await fieldValueDialog(row, this.ui));
  }

  /** At once if it can be, or else as a job that can be cancelled. */
  private whenKnown<T>(tree: FieldTree, question: () => T): MaybePromise<T> {
    const answer = tree.attempt(question);
    if (!(answer instanceof Suspended)) return answer;
    return this.ui.editor.perform('Reading the structure', (job) => tree.evaluate(job, question));
  }

  private go(from: AppliedField, step: Step): MaybePromise<void> {
    return andThen(
      this.whenKnown(from.field.tree, () => step(from)),
      (row) => row && this.choose(row),
    );
  }

  private step(from: AppliedField, distance: number): MaybePromise<void> {
    const { outline } = this;
    let reached = from;
    let left = Math.abs(distance);
    const walk: Step = () => {
      for (
        let next;
        left > 0 && (next = distance < 0 ? outline.before(reached) : outline.after(reached));
        left--
      )
        reached = next;
      return reached;
    };
    return andThen(
      this.whenKnown(from.field.tree, () => walk(from)),
      () => this.choose(reached, this.rowsAboveCursor + distance),
    );
  }

  /** Moves the cursor, and the caret with it. */
  private choose(row: AppliedField, rowsAbove?: number): void {
    const { view } = this.ui.editor;
    const offset = row.field.tree.offsetOf(row.field);
    this.moveCursor(row, rowsAbove);
    view.centreIfHidden(offset);
    view.moveTo(offset);
    const chosen = { application: row.application, route: routeOf(row.field), caret: view.caret };
    chosenFieldOf(view).chosen = chosen;
    this.followed = { view, caret: view.caret, chosen };
  }

  /** A row that is in sight stays where it is. */
  private moveCursor(row: AppliedField, rowsAbove?: number): void {
    const inSight = this.rows.findIndex((other) => isSameRow(other, row));
    this.rowsAboveCursor = Math.max(0, rowsAbove ?? (inSight >= 0 ? inSight : this.height >> 1));
    this.outline.moveTo(row);
  }

  private followCaret(): void {
    const { view } = this.ui.editor;
    const { all } = appliedTemplates(view.document);
    const { outline, followed } = this;
    const state = chosenFieldOf(view);
    if (state.chosen && (state.chosen.caret !== view.caret || !all.includes(state.chosen.application)))
      state.chosen = undefined;
    const { chosen } = state;
    const isInPlace = followed?.view === view && followed.caret === view.caret && followed.chosen === chosen;
    if (isInPlace && outline.applications === all) return;
    outline.applications = all;
    const found = chosen ? rowOf(chosen, this.ui) : fieldUnderCaret(view, this.ui);
    this.followed = found === undefined ? undefined : { view, caret: view.caret, chosen };
    if (found) this.moveCursor(found);
  }

  /** From 0 to 1, by the offset of the first row in sight. Undefined if all the rows are in sight. */
  private shareScrolled(): number | undefined {
    const { rows, outline, ui } = this;
    const [first, last] = [rows[0], rows.at(-1)];
    if (!first || !last || rows.length < this.height) return undefined;
    const isAtStart = withoutWaiting(first.field.tree, ui, () => !outline.before(first));
    const isAtEnd = withoutWaiting(last.field.tree, ui, () => !outline.after(last));
    if (isAtStart) return isAtEnd ? undefined : 0;
    return isAtEnd ? 1 : Math.min(1, first.field.inDocument.offset / Math.max(1, first.field.tree.size));
  }

  /** Fills the height from the cursor outwards, with as many rows as can be had now. */
  private gatherRows(): void {
    const { chosen, outline, height, ui } = this;
    const above: AppliedField[] = [];
    const below = chosen ? [chosen] : [];
    const extend = (rows: AppliedField[], length: number, step: Step): void => {
      while (chosen && rows.length < length) {
        const from = rows.at(-1) ?? chosen;
        const next = withoutWaiting(from.field.tree, ui, () => step(from));
        if (!next) return;
        rows.push(next);
      }
    };
    extend(above, Math.min(this.rowsAboveCursor, height - 1), (row) => outline.before(row));
    extend(below, height - above.length, (row) => outline.after(row));
    extend(above, height - below.length, (row) => outline.before(row));
    this.table.cursor = this.rowsAboveCursor = above.length;
    this.rows = [...above.reverse(), ...below];
  }
}

export const fieldTable = (ui: Ui): FieldTable => (templatesOnScreen(ui).table ??= new FieldTable(ui));
