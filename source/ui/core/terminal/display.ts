import type { MaybePromise } from '../../../engine/base/maybe-promise.js';
import type { View } from '../../../engine/document/view.js';
import { Cells, type Size } from '../cells/canvas.js';
import { layout, paintRegions, type Frame } from '../layout/layout.js';
import { StillFrame } from '../layout/still-frame.js';
import type { Ui } from '../ui.js';
import type { Capabilities } from './capabilities.js';
import type { InkLayer } from './ink-layer.js';
import { ScreenDiff, type Scroll } from './screen-diff.js';
import type { Terminal } from './terminal.js';

const FRAME_MS = 30;
const PROGRESS_MS = 100;
/** Ink loads once the keys have rested for this long, or for the first dialog. */
const IDLE_MS = 400;

/** Puts the editor's latest state on the terminal. While the line is behind, frames are skipped. */
export class Display {
  private cells: Cells;
  private readonly diff: ScreenDiff;
  private ink: InkLayer | undefined;
  private inkLoading: Promise<InkLayer> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private readonly idle = setTimeout(() => void this.loadInk(), IDLE_MS);
  /** The last frame, while nothing has asked for another. */
  private still: StillFrame | undefined;
  private last: { view: View; top: bigint } | undefined;

  constructor(
    private readonly ui: Ui,
    private readonly terminal: Terminal,
    capabilities: Capabilities,
  ) {
    const { width, height } = terminal.measure();
    this.cells = new Cells(width, height);
    this.diff = new ScreenDiff(capabilities);
    terminal.drained.subscribe(() => this.draw());
  }

  get size(): Size {
    return this.cells;
  }

  /** True if the views have the sizes that a new frame would give them. */
  get isLaidOut(): boolean {
    return this.still !== undefined;
  }

  /** Draws everything again, at the terminal's present size. */
  redraw(): void {
    const { width, height } = this.terminal.measure();
    this.cells = new Cells(width, height);
    this.diff.forget();
    this.drawSoon(0);
  }

  drawSoon(delay: number = FRAME_MS): void {
    this.still = undefined;
    if (delay === 0) clearTimeout(this.timer);
    if (delay === 0 || !this.timer) this.timer = setTimeout(() => this.draw(), delay);
  }

  /** Like `draw`, when only movements have run since the last frame. */
  drawCaret(): void {
    const { ui, terminal, cells } = this;
    const frame = terminal.isEntered && !terminal.isBehind && this.still?.repaint(cells, ui);
    if (!frame) return this.draw();
    const output = this.diff.updateRows(cells, frame.changedRows, frame.cursor);
    if (output) terminal.write(output);
    if (!this.inkLoading) this.idle.refresh();
  }

  draw(): void {
    clearTimeout(this.timer);
    this.timer = this.still = undefined;
    const { ui, terminal, cells } = this;
    if (!terminal.isEntered || terminal.isBehind) return;
    if (ui.dialog && !this.ink) return void this.loadInk();
    if (!this.inkLoading) this.idle.refresh();

    const picture = this.ink?.draw();
    const frame = layout(ui, cells);
    cells.clear();
    paintRegions(cells, [...frame.regions, ...(picture?.regions ?? [])], ui);
    terminal.setMouse(ui.editor.settings.mouse);
    const output = this.diff.update(cells, picture?.cursor ?? frame.cursor, this.scrollOf(frame));
    if (output) terminal.write(output);
    ui.dialog?.markShown();
    if (!this.timer) this.still = StillFrame.of(frame, ui);
    if (ui.editor.jobs.size > 0) this.drawSoon(PROGRESS_MS);
  }

  loadInk(): MaybePromise<InkLayer> {
    if (!this.inkLoading) {
      this.inkLoading = import('./ink-layer.js').then(
        ({ InkLayer }) => (this.ink = new InkLayer(this.ui, () => this.size)),
      );
      // A failure is left unhandled here, and so ends the run: with no Ink, a dialog would freeze the screen.
      void this.inkLoading.then(() => this.ui.dialog && this.drawSoon(0));
    }
    return this.ink ?? this.inkLoading;
  }

  private scrollOf({ grids }: Frame): Scroll | undefined {
    const { view } = this.ui.editor;
    const { last } = this;
    this.last = { view, top: view.top };
    const body = grids.find((grid) => grid.view === view)?.body;
    if (!body || last?.view !== view || last.top === view.top) return undefined;
    return {
      top: body.y,
      bottom: body.y + body.height,
      rows: Number((view.top - last.top) / BigInt(view.columns)),
    };
  }
}
