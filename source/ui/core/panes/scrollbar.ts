import { clamp, max } from '../../../engine/base/range.js';
import type { Canvas } from '../cells/canvas.js';
import { styleId } from '../cells/style.js';
import type { Region } from '../layout/region.js';
import type { Theme } from '../themes/theme.js';
import type { Ui } from '../ui.js';
import type { Grid } from './grid.js';

/** A thumb for a window that shows the canvas's height in rows, from row `top` of `total`. */
export function paintScrollbar(canvas: Canvas, top: bigint, total: bigint, theme: Theme): void {
  const height = BigInt(canvas.height);
  if (total <= height) return;
  const length = max(1n, (height * height) / total);
  const start = Number((top * (height - length)) / (total - height));
  const [track, thumb] = [styleId(theme.muted), styleId(theme.frame)];
  for (let y = 0; y < canvas.height; y++) {
    const isThumb = y >= start && y < start + Number(length);
    canvas.put(0, y, (isThumb ? '█' : '│').charCodeAt(0), isThumb ? thumb : track);
  }
}

export function scrollbarRegion({ view, body, right }: Grid, ui: Ui): Omit<Region, 'name'> {
  const { start, end } = view.document.bounds;
  const columns = BigInt(view.columns);
  const first = view.rowStart(start);
  const total = (view.rowStart(end) - first) / columns + 1n;
  return {
    rect: { ...body, x: right, width: body.x + body.width - right },
    paint: (canvas) => paintScrollbar(canvas, (view.top - first) / columns, total, ui.theme),
    handleMouse({ y }) {
      const steps = BigInt(Math.max(1, body.height - 1));
      view.scrollTo(first + ((clamp(BigInt(y), 0n, steps) * (total - BigInt(view.rows))) / steps) * columns);
    },
  };
}
