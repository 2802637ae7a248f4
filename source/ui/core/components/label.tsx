import { Box, measureElement, type DOMElement } from 'ink';
import { memo, useContext, useRef, type NamedExoticComponent, type ReactElement } from 'react';
import { lineToAnsi } from '../cells/ansi-text.js';
import { lineWidth, type Line } from '../cells/line.js';
import { ThemeContext } from './context.js';
import { Unmeasured } from './unmeasured.js';

function FreshLabel({ line }: { line: Line }): ReactElement {
  const theme = useContext(ThemeContext);
  const box = useRef<DOMElement>(null);
  const width = lineWidth(line);
  return (
    <Box ref={box} width={width} height={1}>
      <Unmeasured
        draw={() => lineToAnsi(line, box.current ? measureElement(box.current).width : width, theme)}
      />
    </Box>
  );
}

/** One row of styled text, with control codes spelled out. It ends in an ellipsis where the layout leaves it too little room. */
export const Label: NamedExoticComponent<{ line: Line }> = memo(
  FreshLabel,
  (before, now) => JSON.stringify(before.line) === JSON.stringify(now.line),
);
