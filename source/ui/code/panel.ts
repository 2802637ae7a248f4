import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { intersect, min, rangeAt, type Range } from '../../engine/base/range.js';
import { symbolText } from '../../engine/code/describe.js';
import { peekNeighbours, type Neighbours } from '../../engine/code/neighbours.js';
import type { Program } from '../../engine/code/program.js';
import { extentOf } from '../../engine/document/selection.js';
import type { Canvas } from '../core/cells/canvas.js';
import { paintLine, resolveStyle, wrap } from '../core/cells/line.js';
import type { Hint, Panel } from '../core/feature.js';
import type { Key, Mouse } from '../core/input/events.js';
import type { Ui } from '../core/ui.js';
import { readingOfProgram } from './reading-of-program.js';
import { rowLine, rowsOf, type Row } from './rows.js';
import { PANEL_SHAPE } from './state.js';

const COMMANDS: Readonly<Record<string, string>> = {
  enter: 'follow-branch',
  backspace: 'jump-back',
  n: 'nop',
  a: 'assemble-dialog',
  g: 'symbol-dialog',
  p: 'arch-dialog',
};

const HINTS: readonly Hint[] = [
  ['enter', 'Follow'],
  ['backspace', 'Return'],
  ['n', 'No-op'],
  ['a', 'Assemble'],
  ['g', 'Symbols'],
  ['p', 'Processor'],
  ['Up/Down', 'Move'],
];

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(value, high));

const rangeOf = ({ instruction }: Row): Range => rangeAt(instruction.offset, instruction.size);

/** The instructions around the caret. It has no cursor of its own: its keys move the caret. */
export class DisassemblyPanel implements Panel {
  readonly name = PANEL_SHAPE.name;
  readonly width = PANEL_SHAPE.width;
  readonly height = PANEL_SHAPE.height;
  private room: number = this.height;
  private program: Program | undefined;
  private failure: string | undefined;
  private rows: readonly Row[] = [];
  /** The index of the caret's row. */
  private chosen = 3;

  constructor(private readonly ui: Ui) {}

  get title(): string {
    const row = this.rows[this.chosen];
    if (!row) return PANEL_SHAPE.title;
    const symbol = symbolText(this.program!, row.stretch, row.instruction.address);
    return `${PANEL_SHAPE.title}: ${row.stretch.processor ?? 'data'}${symbol === undefined ? '' : `, ${symbol}`}`;
  }

  get hints(): readonly Hint[] {
    return this.failure ? [['enter', 'Choose the processor']] : HINTS;
  }

  /** The bytes of the caret's instruction. */
  get marked(): Range | undefined {
    const row = this.rows[this.chosen];
    return row && rangeOf(row);
  }

  /** Finds the rows for the next frame. They stay in place while the caret is among them, but for the outermost. */
  update(): void {
    const { room, rows: before } = this;
    const around = this.neighbours([room, room]);
    this.rows = [];
    if (!around || around instanceof Promise || around.index < 0) return;
    const instruction = around.instructions[around.index]!;
    const isChosen = (row: Row): boolean => row.instruction.offset === instruction.offset;
    const [was, margin] = [before.findLastIndex(isChosen), room > 2 ? 1 : 0];
    const wanted = was >= 0 ? was : before.length === 0 ? this.chosen : Math.floor(room / 3);
    const all = rowsOf(this.program!, around.instructions);
    const index = all.findLastIndex(isChosen);
    const top = Math.max(0, Math.min(index - clamp(wanted, margin, room - 1 - margin), all.length - room));
    [this.rows, this.chosen] = [all.slice(top, top + room), index - top];
  }

  paint(canvas: Canvas, focused: boolean): void {
    const { theme, editor } = this.ui;
    if (canvas.height !== this.room) {
      this.room = canvas.height;
      this.update();
    }
    if (this.rows.length === 0) return this.explain(canvas, focused);
    const selected = editor.view.selection && extentOf(editor.view.selection);
    const digits = Math.max(
      4,
      ...this.rows.map(({ instruction }) => instruction.address.toString(16).length),
    );
    for (const [y, row] of this.rows.entries()) {
      const line = rowLine(this.program!, row, digits, canvas.width - 1);
      const isSelected = selected && row.label === undefined && intersect(selected, rangeOf(row));
      const role = y === this.chosen && focused ? 'focus' : isSelected ? 'selection' : undefined;
      const base = resolveStyle(role, theme);
      if (role) canvas.part({ x: 0, y, width: canvas.width, height: 1 }).fill(base);
      if (y === this.chosen) canvas.text(0, y, '►', base || resolveStyle('key', theme));
      paintLine(canvas, 1, y, role ? line.map(({ text }) => text) : line, theme, base);
    }
  }

  handleKey({ name }: Key): MaybePromise<boolean> {
    const page = Math.max(1, this.rows.filter(({ label }) => label === undefined).length - 1);
    const steps: Readonly<Record<string, number>> = {
      up: -1,
      k: -1,
      down: 1,
      j: 1,
      pageup: -page,
      pagedown: page,
    };
    const step = steps[name.replace(/^shift\+(?=..)/, '')];
    if (step) return andThen(this.move(step, name.startsWith('shift+')), () => true);
    const line = this.failure && name === 'enter' ? 'arch-dialog' : COMMANDS[name];
    return line !== undefined && andThen(this.ui.run(line), () => true);
  }

  handleMouse({ button, action, y, isDouble }: Mouse): MaybePromise<void> {
    if (button.startsWith('wheel')) return this.move(button === 'wheel-up' ? -3 : 3, false);
    const row = this.rows[y];
    if (button !== 'left' || action !== 'press' || !row) return undefined;
    // The first click may have scrolled the rows.
    return isDouble ? this.ui.run('follow-branch') : this.ui.editor.view.moveTo(row.instruction.offset);
  }

  private neighbours(counts: readonly [number, number]): Neighbours | Promise<unknown> | undefined {
    const { document, caret } = this.ui.editor.view;
    const shown = readingOfProgram(document, this.ui).latest;
    this.failure = shown && 'failure' in shown ? shown.failure : undefined;
    this.program = shown && 'program' in shown ? shown.program : undefined;
    if (!shown || 'failure' in shown) return undefined;
    const bounds = { start: document.bounds.start, end: min(document.bounds.end, shown.size) };
    return peekNeighbours(shown.program, document.content, bounds, min(caret, bounds.end - 1n), counts);
  }

  private move(step: number, selects: boolean): MaybePromise<void> {
    const { view } = this.ui.editor;
    // A key that follows may write at the caret, so no move is dropped or made by an outdated program.
    const around =
      readingOfProgram(view.document, this.ui).pending ??
      this.neighbours([Math.max(0, -step), Math.max(0, step)]);
    if (around instanceof Promise) return around.then(() => this.move(step, selects));
    if (!around || around.index < 0) return undefined;
    const { offset } = around.instructions[clamp(around.index + step, 0, around.instructions.length - 1)]!;
    // With no rows to stay in place, the caret keeps its height in the panel.
    if (Math.abs(step) > 1) this.rows = [];
    return selects || view.anchor?.sticky ? view.extendTo(offset, 'span') : view.moveTo(offset);
  }

  private explain(canvas: Canvas, focused: boolean): void {
    const { ui, failure, program } = this;
    const way = focused ? 'Enter lists' : `${ui.keyFor('arch-dialog')} lists`;
    const text = failure
      ? `${failure}.\n${way} the processors.`
      : program
        ? 'No bytes here'
        : 'Reading the symbols…';
    for (const [y, line] of wrap(text[0]!.toUpperCase() + text.slice(1), canvas.width).entries())
      paintLine(canvas, 0, y, line, ui.theme);
  }
}
