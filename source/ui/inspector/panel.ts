import { LONGEST_VALUE } from '../../commands/inspector/inspect.js';
import { inspectorOf } from '../../commands/inspector/state.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { min, rangeAt, type Range } from '../../engine/base/range.js';
import type { ValueStyle } from '../../engine/base/values/codec.js';
import type { Canvas } from '../core/cells/canvas.js';
import { paintLine, shownWidth } from '../core/cells/line.js';
import { styleId } from '../core/cells/style.js';
import type { Hint, Panel } from '../core/feature.js';
import type { Key, Mouse } from '../core/input/events.js';
import { passToKeymap } from '../core/panes/chosen-bytes.js';
import type { Ui } from '../core/ui.js';
import { valueDialog } from '../core/widgets/value-dialog.js';
import { placeRows, ROWS, type RowPlace } from './panel-layout.js';

/** Every value at the caret, one type a row. */
export class InspectorPanel implements Panel {
  readonly name = 'inspector';
  /** Just enough for a GUID and its label. */
  readonly width = 41;
  readonly height = 10;
  readonly hints: readonly Hint[] = [
    ['enter', 'Edit'],
    ['Up/Down', 'Type'],
    ['pagedown', 'More'],
    ['b', 'Byte order'],
    ['x', 'Hex'],
    ['Left/Right', 'Move caret'],
  ];
  private chosen = 0;
  private places: readonly RowPlace[] = [];

  constructor(private readonly ui: Ui) {}

  get title(): string {
    const { littleEndian, hex } = this.style;
    return `Inspector: ${littleEndian ? 'little' : 'big'}-endian${hex ? ', hex' : ''}`;
  }

  chosenRange(): Range | undefined {
    const { view } = this.ui.editor;
    const reading = ROWS[this.chosen]!.decode(this.bytes, this.style);
    // A value that the end cuts short still has the bytes that there are.
    return rangeAt(view.caret, reading?.size ?? this.bytes.length);
  }

  paint(canvas: Canvas, focused: boolean): void {
    const { bytes, style, ui } = this;
    this.places = placeRows(ROWS, canvas, this.places[0]?.index ?? 0, this.chosen);
    for (const { index, x, y, width, labelWidth } of this.places) {
      const codec = ROWS[index]!;
      const reading = codec.decode(bytes, style);
      const text = reading?.text ?? '-';
      const isChosen = focused && index === this.chosen;
      const base = isChosen ? styleId(ui.theme.focus) : 0;
      const row = canvas.part({ x, y, width, height: 1 });
      if (isChosen) row.fill(base);
      row.text(0, 0, codec.label, base || styleId(ui.theme.header));
      // A long value may use the room that its short label leaves.
      const valueX = width < this.width ? labelWidth + 1 : Math.min(labelWidth + 1, width - shownWidth(text));
      const isMuted = !isChosen && (reading?.value ?? null) === null;
      const line = { text, style: isMuted ? ('muted' as const) : undefined };
      paintLine(row, Math.max(codec.label.length + 1, valueX), 0, line, ui.theme, base);
    }
    const last = this.places.at(-1);
    if (last && last.index < ROWS.length - 1) {
      const marker = last.x === 0 ? '▼' : '►';
      canvas.text(canvas.width - 1, last.y, marker, styleId(ui.theme.muted));
    }
  }

  handleKey(key: Key): MaybePromise<boolean> {
    const { name } = key;
    const { chosen, ui } = this;
    const page = 1 + Math.max(0, ...this.places.map(({ y }) => y));
    const moves: Record<string, number> = {
      up: chosen - 1,
      k: chosen - 1,
      down: chosen + 1,
      j: chosen + 1,
      pageup: chosen - page,
      pagedown: chosen + page,
      home: 0,
      end: ROWS.length - 1,
    };
    if (name === 'b' || name === 'x')
      return andThen(ui.run(name === 'b' ? 'inspector-order' : 'inspector-hex'), () => true);
    if (name === 'enter' || name === 'e') this.edit();
    else if (moves[name] !== undefined) this.choose(moves[name]);
    else return passToKeymap(key, ui);
    return true;
  }

  handleMouse({ button, action, x, y, isDouble }: Mouse): void {
    if (button.startsWith('wheel')) return this.choose(this.chosen + (button === 'wheel-up' ? -3 : 3));
    const place = this.places.findLast((candidate) => candidate.y === y && candidate.x <= x);
    if (button !== 'left' || action !== 'press' || !place) return;
    this.choose(place.index);
    if (isDouble) this.edit();
  }

  private get style(): ValueStyle {
    const { editor } = this.ui;
    const { littleEndian, hex } = inspectorOf(editor);
    return { ...editor.settings, littleEndian, hex };
  }

  /** Those at the caret, up to the first that has not arrived or cannot be read. */
  private get bytes(): Uint8Array {
    const { document, caret } = this.ui.editor.view;
    const length = Number(min(BigInt(LONGEST_VALUE), document.bounds.end - caret));
    const { bytes, states } = document.content.peek(caret, length);
    const missing = states?.findIndex((state) => state !== 0) ?? -1;
    return missing < 0 ? bytes : bytes.subarray(0, missing);
  }

  private choose(index: number): void {
    this.chosen = Math.max(0, Math.min(index, ROWS.length - 1));
    const { view } = this.ui.editor;
    // From here on the row's bytes are the selection.
    view.moveTo(view.caret);
  }

  private edit(): void {
    const { ui } = this;
    ui.editor.view.document.checkWritable();
    ui.open(valueDialog(ui, ROWS[this.chosen]!, this.bytes, this.style));
  }
}
