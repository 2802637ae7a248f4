import { Text, Transform } from 'ink';
import type { ReactElement } from 'react';
import { WIDE_TAIL, type Cells, type Rect } from '../cells/canvas.js';
import type { StyleChanges } from '../terminal/sgr.js';
import { Placed } from './placed.js';

/** Painted cells that Ink has to show itself, because the terminal is not ours. */
export interface Painting {
  readonly cells: Cells;
  readonly styleChanges: StyleChanges;
}

function rowText({ cells, styleChanges }: Painting, rect: Rect, y: number): string {
  const start = y * cells.width + rect.x;
  const end = start + Math.min(rect.width, cells.width - rect.x);
  let text = '';
  let style = 0;
  for (let index = start; index < end; index++) {
    const code = cells.codes[index] ?? WIDE_TAIL;
    if (code === WIDE_TAIL) continue;
    if (cells.styles[index] !== style) {
      text += (style ? '\x1b[0m' : '') + styleChanges.separately((style = cells.styles[index]!));
    }
    text += String.fromCodePoint(code);
  }
  return style ? `${text}\x1b[0m` : text;
}

/**
 * The offset, hex or text pane, a bar, a panel or a table. On hexink's own screen it only holds its
 * rectangle, whose cells are painted directly. Given a `painting`, it shows the same cells as text rows.
 */
export function Pane({ rect, painting }: { rect: Rect; painting?: Painting }): ReactElement {
  const rows = painting
    ? Array.from({ length: rect.height }, (_, y) => rowText(painting, rect, rect.y + y))
    : [];
  return (
    <Placed rect={rect}>
      {rows.map((row, y) => (
        // Ink keeps every string that it measures, so the row goes in only after measuring.
        <Transform key={y} transform={() => row}>
          <Text>.</Text>
        </Transform>
      ))}
    </Placed>
  );
}
