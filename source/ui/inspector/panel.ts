import { LONGEST_VALUE } from '../../commands/inspector/inspect.js';
import { inspectorOf } from '../../commands/inspector/state.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { min, rangeAt, type Range } from '../../engine/base/range.js';
import type { ValueStyle } from '../../engine/base/values/codec.js';
import { VALUE_TYPES } from '../../engine/base/values/value-types.js';
import type { Canvas } from '../core/cells/canvas.js';
import { paintLine, shownWidth } from '../core/cells/line.js';
import { styleId } from '../core/cells/style.js';
import type { Hint, Panel } from '../core/feature.js';
import type { Key, Mouse } from '../core/input/events.js';
import type { Ui } from '../core/ui.js';
import { valueDialog } from '../core/widgets/value-dialog.js';
import { placeRows, type RowPlace } from './panel-layout.js';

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

  /** The bytes of the chosen row, while the panel has the keys. */
  get chosenRange(): Range | undefined {
    const { focus, view } = this.ui.editor;
    const reading =
      focus === this.name ? VALUE_TYPES[this.chosen]!.decode(this.bytes, this.style) : undefined;
    return reading && rangeAt(view.caret, reading.size);
  }

  paint(canvas: Canvas, focused: boolean): void {
    const { bytes, style, ui } = this;
    this.places = placeRows(VALUE_TYPES, canvas, this.places[0]?.index ?? 0, this.chosen);
    for (const { index, x, y, width, labelWidth, isCutOff } of this.places) {
      const codec = VALUE_TYPES[index]!;
      const reading = isCutOff ? undefined : codec.decode(bytes, style);
      const text = isCutOff ? '►' : (reading?.text ?? '-');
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
    if (last?.x === 0 && last.index < VALUE_TYPES.length - 1) {
      canvas.text(canvas.width - 1, last.y, '▼', styleId(ui.theme.muted));
    }
  }

  handleKey({ name }: Key): MaybePromise<boolean> {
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
      end: VALUE_TYPES.length - 1,
    };
    if (name === 'b' || name === 'x')
      return andThen(ui.run(name === 'b' ? 'inspector-order' : 'inspector-hex'), () => true);
    if (name === 'enter' || name === 'e') this.edit();
    else if (moves[name] !== undefined) this.choose(moves[name]);
    else return false;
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
    this.chosen = Math.max(0, Math.min(index, VALUE_TYPES.length - 1));
  }

  private edit(): void {
    const { ui } = this;
    ui.editor.view.document.checkWritable();
    ui.open(valueDialog(ui, VALUE_TYPES[this.chosen]!, this.bytes, this.style));
  }
}
