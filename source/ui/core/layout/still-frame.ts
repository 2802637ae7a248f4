// Most keys only move the caret. Then the layout and the bytes in sight stand, and little is painted again.
import { Canvas, type Cells, type Point } from '../cells/canvas.js';
import type { Grid } from '../panes/grid.js';
import { gatherHighlights } from '../panes/visible-bytes.js';
import type { Ui } from '../ui.js';
import type { Frame } from './layout.js';
import type { Region } from './region.js';

/** True if nothing lies over the bytes, and the caret's place has no part in which rows and columns show. */
function isPlain({ view, shape, left, right }: Grid, ui: Ui): boolean {
  const { editor } = ui;
  return (
    !ui.dialog &&
    !ui.message &&
    editor.jobs.size === 0 &&
    editor.view === view &&
    !view.entry &&
    view.caret < view.document.bounds.end &&
    shape.width <= right - left
  );
}

/** A frame that has been painted, and that can follow the caret until anything else changes. */
export class StillFrame {
  private readonly top: bigint;
  private readonly pane: string;

  private constructor(
    private readonly grid: Grid,
    private readonly regions: readonly Region[],
  ) {
    [this.top, this.pane] = [grid.view.top, grid.view.pane];
  }

  /** Undefined for a frame with more in it than one plain view. */
  static of({ grids, regions }: Frame, ui: Ui): StillFrame | undefined {
    const [grid] = grids;
    if (!grid || grids.length > 1 || grid.hasHighlights) return undefined;
    if (ui.keys.isPending || ui.panels.length > 0 || !isPlain(grid, ui)) return undefined;
    return new StillFrame(
      grid,
      regions.filter((region) => 'followCaret' in region),
    );
  }

  /** For when only movements have run since. Undefined if they have changed more than the caret. */
  repaint(cells: Cells, ui: Ui): { cursor?: Point; changedRows: readonly number[] } | undefined {
    const { grid, regions } = this;
    const { view } = grid;
    if (view.top !== this.top || view.pane !== this.pane || !isPlain(grid, ui)) return undefined;
    if (gatherHighlights(view, ui).length > 0) return undefined;
    const caretRow = (): number[] =>
      cells.tinted[0] ? [Math.floor(cells.tinted[0].index / cells.width)] : [];
    const rows = caretRow();
    cells.untint();
    for (const region of regions) {
      region.followCaret!(new Canvas(cells, region.rect));
      if (region.rect.y >= grid.rect.y + grid.rect.height) rows.push(region.rect.y);
    }
    return { cursor: grid.cursor(), changedRows: [...caretRow(), ...rows] };
  }
}
