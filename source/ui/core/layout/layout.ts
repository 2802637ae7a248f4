import { drawing } from '../../../engine/document/cache-mode.js';
import { Canvas, type Cells, type Point, type Size } from '../cells/canvas.js';
import { gridRegions } from '../panes/grid-regions.js';
import { Grid } from '../panes/grid.js';
import { hintRegion, messageRegion } from '../panes/hint-line.js';
import { infoBarRegion } from '../panes/info-bar.js';
import { panelRegion } from '../panes/panel-frame.js';
import { tabBarRegion } from '../panes/tab-bar.js';
import type { Ui } from '../ui.js';
import { divideScreen, type Areas } from './areas.js';
import { lookAhead } from './look-ahead.js';
import type { Region } from './region.js';

/** Everything on screen but the dialog, placed. Later regions lie over earlier ones. */
export interface Frame {
  readonly size: Size;
  readonly grids: readonly Grid[];
  readonly regions: readonly Region[];
  readonly cursor?: Point;
}

/** On a lower screen a dialog needs the info bar's row too. */
const ROWS_TO_SPARE_THE_INFO_BAR = 16;

export function roomForDialogs(ui: Ui, { width, height }: Size): Size {
  const { info, hints } = divideScreen({ width, height }, ui.editor.settings, 1, []);
  const bar = height >= ROWS_TO_SPARE_THE_INFO_BAR ? (info ?? hints) : hints;
  return { width, height: bar?.y ?? height };
}

/** Tells each view its bytes a row and its rows, which movement depends on even when no frame is drawn. */
export function fitViews(ui: Ui, size: Size): { areas: Areas; grids: Grid[] } {
  const { settings, shown } = ui.editor;
  const { dialog, panels } = ui;
  const floor = dialog?.spec.placement === 'under' ? dialog.top : undefined;
  const areas = divideScreen(size, settings, shown.length, panels, floor);
  return { areas, grids: shown.map((view, index) => new Grid(view, areas.views[index]!, ui)) };
}

export const layout = (ui: Ui, size: Size): Frame => drawing.during(() => placeRegions(ui, size));

function placeRegions(ui: Ui, { width, height }: Size): Frame {
  const size = { width, height };
  const { areas, grids } = fitViews(ui, size);
  if (!ui.focusedPanel) ui.editor.focus = undefined;
  for (const feature of ui.features) feature.beforeFrame?.(ui);
  lookAhead(ui.editor.shown);

  const regions = [
    ...grids.flatMap((grid, index) => gridRegions(grid, index, ui)),
    ...areas.panels.map(({ panel, rect }) => panelRegion(panel, rect, ui)),
    areas.tabs && tabBarRegion(areas.tabs, ui),
    areas.info && infoBarRegion(areas.info, ui),
    areas.hints && hintRegion(areas.hints, ui),
    messageRegion(size, ui),
  ].filter((region) => region !== undefined && region.rect.width > 0 && region.rect.height > 0) as Region[];

  const active =
    ui.editor.focus === undefined ? grids.find((grid) => grid.view === ui.editor.view) : undefined;
  return { size, grids, regions, cursor: ui.dialog ? undefined : active?.cursor() };
}

/** A region that fails to paint is reported, and the editor goes on with its edits. */
export function paintRegions(cells: Cells, regions: readonly Region[], ui: Ui): void {
  for (const region of regions) {
    try {
      drawing.during(() => region.paint(new Canvas(cells, region.rect)));
    } catch (error) {
      ui.report(error);
    }
  }
}
