import { Box } from 'ink';
import type { ReactElement, ReactNode } from 'react';
import type { Rect } from '../cells/canvas.js';

/** A box at the rectangle that the layout gave it. */
export function Placed({ rect, children }: { rect: Rect; children?: ReactNode }): ReactElement {
  const { x, y, width, height } = rect;
  return (
    <Box
      position="absolute"
      marginLeft={x}
      marginTop={y}
      width={width}
      height={height}
      flexDirection="column"
    >
      {children}
    </Box>
  );
}
