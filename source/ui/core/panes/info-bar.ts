import { pageNameOf, pageSizeOf, type Settings } from '../../../commands/core/settings.js';
import { lengthOf } from '../../../engine/base/range.js';
import { formatSize } from '../../../engine/base/text/format.js';
import { extentOf, selectionSize } from '../../../engine/document/selection.js';
import type { View } from '../../../engine/document/view.js';
import type { Rect } from '../cells/canvas.js';
import { paintLine, shownWidth } from '../cells/line.js';
import { styleId } from '../cells/style.js';
import type { Region } from '../layout/region.js';
import type { Ui } from '../ui.js';
import { showOffset } from './numbers.js';

function describePage({ document, caret }: View, settings: Settings): string | undefined {
  const size = pageSizeOf(document, settings);
  if (size === 0n) return undefined;
  return `${pageNameOf(document, settings)} ${caret / size} of ${(document.size + size - 1n) / size}`;
}

function describeSelection(view: View, settings: Settings): string | undefined {
  const { selection } = view;
  if (!selection) return undefined;
  const { start, end } = extentOf(selection);
  const shape = selection.kind === 'block' ? ` (${selection.columns}x${selection.rows})` : '';
  const range = `${showOffset(start, view, settings)}-${showOffset(end - 1n, view, settings)}`;
  return `selected ${selectionSize(selection)}${shape} [${range}]`;
}

function describeMode(view: View, ui: Ui): string {
  if (view.anchor?.sticky) return 'SELECT';
  if (ui.modes.includes('normal')) return 'NORMAL';
  return view.insertMode ? 'INS' : 'OVR';
}

export function infoBarRegion(rect: Rect, ui: Ui): Region {
  const paint: Region['paint'] = (canvas) => {
    const { view, settings } = ui.editor;
    const { document } = view;
    const left = [
      `${showOffset(view.caret, view, settings)} of ${formatSize(lengthOf(document.bounds))}`,
      describePage(view, settings),
      describeSelection(view, settings),
      ...ui.features.map((feature) => feature.info?.(view, ui)),
    ];
    const states = [
      document.store.status,
      ...ui.features.map((feature) => feature.status?.(view, ui)),
      describeMode(view, ui),
      document.readOnlyReason ? 'RO' : 'RW',
      document.modified && 'modified',
    ];
    const right = `  ${states.filter(Boolean).join('  ')} `;
    const bar = styleId(ui.theme.bar);
    const split = Math.max(canvas.width - shownWidth(right), Math.min(canvas.width, left[0]!.length + 1));
    canvas.fill(bar);
    paintLine(
      canvas.part({ x: 0, y: 0, width: split, height: 1 }),
      1,
      0,
      left.filter(Boolean).join('   '),
      ui.theme,
      bar,
    );
    canvas.text(split, 0, right, bar);
  };
  return { name: 'info', rect, paint };
}
