// Shares the screen out among bars, panels and views. Plain arithmetic: nothing here paints.
import type { Settings } from '../../../commands/core/settings.js';
import type { Rect, Size } from '../cells/canvas.js';
import type { Panel } from '../feature.js';

/** The widths of a view with 16 bytes a row, and with 8. */
const FULL_VIEW = 78;
const HALF_VIEW = 46;
/** A title, a header and a row of bytes. */
const LEAST_VIEW_ROWS = 3;

export interface Areas {
  readonly tabs?: Rect;
  readonly info?: Rect;
  readonly hints?: Rect;
  readonly views: readonly Rect[];
  readonly panels: readonly { readonly panel: Panel; readonly rect: Rect }[];
}

/** Cuts a rectangle into equal parts, side by side or stacked. */
function share(rect: Rect, count: number, direction: 'side' | 'stacked'): Rect[] {
  if (count === 1) return [rect];
  const [position, extent] = direction === 'side' ? (['x', 'width'] as const) : (['y', 'height'] as const);
  const edge = (index: number): number => Math.ceil((rect[extent] * index) / count);
  return Array.from({ length: count }, (_, index) => ({
    ...rect,
    [position]: rect[position] + edge(index),
    [extent]: edge(index + 1) - edge(index),
  }));
}

/** The views end above row `floor`, if that leaves them enough to be of use. */
export function divideScreen(
  size: Size,
  settings: Settings,
  viewCount: number,
  showing: readonly Panel[],
  floor: number = size.height,
): Areas {
  let rest: Rect = { x: 0, y: 0, width: size.width, height: size.height };
  const takeRows = (height: number, edge: 'top' | 'bottom'): Rect => {
    const taken = { ...rest, height, y: edge === 'top' ? rest.y : rest.y + rest.height - height };
    rest = { ...rest, height: rest.height - height, y: edge === 'top' ? rest.y + height : rest.y };
    return taken;
  };
  const takeColumns = (width: number): Rect => {
    rest = { ...rest, width: rest.width - width };
    return { ...rest, x: rest.x + rest.width, width };
  };

  const tabs = size.height >= 8 ? takeRows(1, 'top') : undefined;
  const hints = settings.hints && size.height >= 6 ? takeRows(1, 'bottom') : undefined;
  const info = settings.infoBar && size.height >= 3 ? takeRows(1, 'bottom') : undefined;

  const strips = showing.filter((panel) => panel.title === undefined);
  const titled = showing.filter((panel) => panel.title !== undefined);
  const needed = Math.max(0, ...titled.map((panel) => panel.width)) + 1;
  const spare = rest.width - FULL_VIEW * viewCount - strips.reduce((sum, strip) => sum + strip.width, 0);
  let places: Rect[] = [];
  if (titled.length > 0 && spare >= needed) {
    const width =
      typeof settings.width === 'number' && settings.width > 16 ? needed : Math.min(spare - 1, needed * 2);
    places = share(takeColumns(Math.max(needed, width)), titled.length, 'stacked');
  } else if (titled.length > 0 && rest.height >= 6) {
    const direction = rest.width >= needed * titled.length ? 'side' : 'stacked';
    const heights = titled.map((panel) => (panel.height ?? 10) + 1);
    const wanted = direction === 'side' ? Math.max(...heights) : heights.reduce((a, b) => a + b);
    const limit = Math.floor(rest.height * (direction === 'side' ? 0.55 : 0.7));
    places = share(takeRows(Math.min(wanted, limit), 'bottom'), titled.length, direction);
  }
  const panels = places.map((rect, index) => ({ panel: titled[index]!, rect }));
  for (const panel of strips)
    if (rest.width > 20 + panel.width) panels.push({ panel, rect: takeColumns(panel.width) });

  const rowsAbove = floor - rest.y;
  if (rowsAbove >= LEAST_VIEW_ROWS * viewCount) rest = { ...rest, height: Math.min(rest.height, rowsAbove) };
  const auto = rest.width >= HALF_VIEW * 2 ? 'side' : 'stacked';
  return {
    tabs,
    info,
    hints,
    panels,
    views: share(rest, viewCount, settings.split === 'auto' ? auto : settings.split),
  };
}
