import { Box } from 'ink';
import type { ReactElement } from 'react';
import { rowToAnsi } from '../cells/ansi-text.js';
import type { Cells } from '../cells/canvas.js';
import type { StyleChanges } from '../cells/sgr.js';
import { Unmeasured } from './unmeasured.js';

export interface Painting {
  readonly cells: Cells;
  readonly styleChanges: StyleChanges;
}

/** The editor's screen as rows of text, for a host's Ink app, which owns the terminal. */
export function PaintedRows({ cells, styleChanges }: Painting): ReactElement {
  const rows = Array.from({ length: cells.height }, (_, y) => rowToAnsi(cells, y, styleChanges));
  return (
    <Box flexDirection="column" width={cells.width} height={cells.height}>
      {rows.map((row, y) => (
        <Unmeasured key={y} draw={() => row} />
      ))}
    </Box>
  );
}
