import { Box } from 'ink';
import type { ReactElement } from 'react';
import type { Line } from '../cells/line.js';
import { Label } from './label.js';

/** A dialog's text, preview or failure, cut or padded to a number of rows. */
export function Lines({
  lines,
  rows = lines.length,
}: {
  lines: readonly Line[];
  rows?: number;
}): ReactElement {
  return (
    <Box flexDirection="column" height={rows} flexShrink={0}>
      {lines.slice(0, rows).map((line, y) => (
        <Box key={y}>
          <Label line={line} />
        </Box>
      ))}
    </Box>
  );
}
