import { MARK_KINDS, marksIn, type MarkKind } from '../../commands/overview/overview-marks.js';
import { OverviewSampler } from '../../commands/overview/sampler.js';
import { overviewOf } from '../../commands/overview/state.js';
import type { ByteClass } from '../../engine/base/byte-class.js';
import { divide, type Summary } from '../../engine/overview/overview.js';
import type { Canvas } from '../core/cells/canvas.js';
import { styleId } from '../core/cells/style.js';
import type { Panel } from '../core/feature.js';
import type { Mouse } from '../core/input/events.js';
import type { Role } from '../core/themes/theme.js';
import type { Ui } from '../core/ui.js';

/** The narrow strip fits beside 16 bytes a row in 80 columns. */
const NARROW = 2;
const WIDE = 19;
const VIEW_WIDTH = 78;
const LEVELS = '▁▂▃▄▅▆▇█';
const BAR_CELLS = 8;

const CLASS_NAMES: Record<ByteClass, string> = {
  zero: 'zero',
  printable: 'text',
  whitespace: 'text',
  control: 'low',
  high: 'high',
  full: 'FF',
};

const MARK_ROLES: Record<MarkKind, Role> = {
  difference: 'difference',
  edit: 'changed',
  bookmark: 'bookmark',
  hit: 'hit',
};

export class OverviewStrip implements Panel {
  readonly name = 'overview';
  width = NARROW;
  private readonly sampler: OverviewSampler;

  constructor(private readonly ui: Ui) {
    this.sampler = new OverviewSampler(ui.editor);
  }

  /** Stops the sampling until the strip is painted again. */
  stopSampling(): void {
    this.sampler.stopSampling();
  }

  paint(canvas: Canvas): void {
    const { editor, theme } = this.ui;
    this.fitBeside(canvas.rect.x + canvas.width);
    const rows = (overviewOf(editor).rows = Math.max(1, canvas.height - 1));
    const { cells } = this.sampler.overviewIn(rows);
    const marks = marksIn(
      editor,
      cells.map(({ range }) => range),
    );
    const caretRow = cells.findLastIndex(({ range }) => range.start <= editor.view.caret);
    const isWide = canvas.width === WIDE;
    if (isWide) canvas.text(1, 0, 'Entropy  Kind', styleId(theme.header));
    cells.forEach(({ summary }, row) => {
      const line = canvas.part({ x: 0, y: row + 1, width: canvas.width, height: 1 });
      if (summary) this.paintSummary(line, summary, isWide);
      else line.text(1, 0, '·', styleId(theme.pending));
      MARK_KINDS.forEach((kind, index) => {
        if (marks[row]!.has(kind))
          line.text(isWide ? 15 + index : 0, 0, kind[0]!, styleId(theme[MARK_ROLES[kind]]));
      });
      if (row !== caretRow) return;
      if (isWide || marks[row]!.size === 0) line.text(0, 0, '►');
      line.tint(0, 0, 1, styleId(theme.caret));
    });
  }

  handleMouse({ button, action, y }: Mouse, height: number): void {
    const { view } = this.ui.editor;
    const range = divide(view.document.bounds, Math.max(1, height - 1))[y - 1];
    if (range && button === 'left' && action !== 'release') view.jumpTo(range.start);
  }

  /** Chooses the width for the next frame from the room that this frame left beside the bytes. */
  private fitBeside(rightEdge: number): void {
    const width = rightEdge - VIEW_WIDTH * this.ui.editor.shown.length >= WIDE ? WIDE : NARROW;
    if (width !== this.width) setImmediate(() => this.ui.refresh());
    this.width = width;
  }

  private paintSummary(line: Canvas, { entropy, byteClass }: Summary, isWide: boolean): void {
    const style = styleId(this.ui.theme[byteClass ?? 'high']);
    if (!isWide) return void line.text(1, 0, LEVELS[Math.round(entropy * (LEVELS.length - 1))]!, style);
    const halves = Math.round(entropy * 2 * BAR_CELLS);
    line.text(1, 0, '·'.repeat(BAR_CELLS), styleId(this.ui.theme.muted));
    line.text(1, 0, '█'.repeat(halves >> 1) + '▌'.repeat(halves & 1), style);
    line.text(BAR_CELLS + 2, 0, byteClass ? CLASS_NAMES[byteClass] : 'mix', style);
  }
}
