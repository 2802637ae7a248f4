import { pageNameOf, pageSizeOf, type Settings } from '../../../commands/core/settings.js';
import { formatSize, inHex } from '../../../engine/base/text/format.js';
import { extentOf, selectionSize } from '../../../engine/document/selection.js';
import type { View } from '../../../engine/document/view.js';
import type { Rect } from '../cells/canvas.js';
import { paintLine, shownWidth } from '../cells/line.js';
import { styleId } from '../cells/style.js';
import { featuresWith } from '../feature.js';
import type { Region } from '../layout/region.js';
import type { Ui } from '../ui.js';
import { showOffset } from './numbers.js';

const LEAST_PIECE = 12;

/** An address is not a part of the size, so it stands alone. */
function describePlace(view: View, settings: Settings): string {
  const shown = showOffset(view.caret, view, settings);
  return isAddress(view) ? shown : `${shown} of ${formatSize(view.document.size)}`;
}

const isAddress = ({ document, caret }: View): boolean => document.addresses.toAddress(caret) !== caret;

/** The offset as the offset pane does not show it, and the exact size. */
function describeExactly(view: View, settings: Settings): string {
  const { caret, document } = view;
  return `byte ${settings.offsets === 'hex' || isAddress(view) ? caret : inHex(caret)} of ${document.size}`;
}

function describeWindow(view: View, settings: Settings): string | undefined {
  const { window, bounds } = view.document;
  return (
    window && `range ${showOffset(bounds.start, view, settings)}..${showOffset(bounds.end, view, settings)}`
  );
}

function describeGrowth({ document: { size, store, modified } }: View): string | undefined {
  const growth = modified ? size - store.source.size : 0n;
  return growth === 0n ? undefined : `size ${growth > 0n ? '+' : ''}${growth}`;
}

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
  if (view.anchor?.sticky) return ui.keymap.isModal ? 'VISUAL' : 'SELECT';
  if (ui.modes.includes('normal')) return 'NORMAL';
  return view.insertMode ? 'INS' : 'OVR';
}

export function infoBarRegion(rect: Rect, ui: Ui): Region {
  const paint: Region['paint'] = (canvas) => {
    const { view, settings } = ui.editor;
    const { document } = view;
    const exact = describeExactly(view, settings);
    const left = [
      describePlace(view, settings),
      describePage(view, settings),
      describeSelection(view, settings),
      ...featuresWith(ui, 'info').map((feature) => feature.info(view, ui)),
      exact,
      describeWindow(view, settings),
      ...featuresWith(ui, 'offer').map((feature) => feature.offer(view, ui)),
    ];
    const states = [
      ui.keys.typed,
      document.store.status,
      ...featuresWith(ui, 'status').map((feature) => feature.status(view, ui)),
      describeMode(view, ui),
      document.readOnlyReason ? 'RO' : 'RW',
      document.modified && 'modified',
      describeGrowth(view),
    ];
    const right = `  ${states.filter(Boolean).join('  ')} `;
    const bar = styleId(ui.theme.bar);
    const split = Math.max(canvas.width - shownWidth(right), Math.min(canvas.width, left[0]!.length + 1));
    // A piece that would be cut to a few cells says nothing, and part of a number misleads.
    let used = 1;
    const pieces = left.filter((piece, index) => {
      const least = piece === exact ? Infinity : LEAST_PIECE;
      const isWorthShowing = piece && (index === 0 || split - used >= Math.min(least, piece.length));
      if (isWorthShowing) used += shownWidth(piece) + 3;
      return isWorthShowing;
    });
    canvas.fill(bar);
    paintLine(canvas.part({ x: 0, y: 0, width: split, height: 1 }), 1, 0, pieces.join('   '), ui.theme, bar);
    canvas.text(split, 0, right, bar);
  };
  return { name: 'info', rect, paint, followCaret: paint };
}
