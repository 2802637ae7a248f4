import { Box, Text } from 'ink';
import type { ReactElement } from 'react';
import type { Frame } from '../layout/layout.js';
import type { Region } from '../layout/region.js';
import type { Theme } from '../themes/theme.js';
import { DialogBox } from './dialog-box.js';
import { Pane, type Painting } from './pane.js';
import { Placed } from './placed.js';

interface Props {
  readonly frame: Frame;
  readonly theme: Theme;
  readonly painting?: Painting;
}

/** The whole screen: panes, bars and panels, with the dialog on top. */
export function EditorScreen({ frame, theme, painting }: Props): ReactElement {
  const panes = (regions: readonly Region[]): ReactElement[] =>
    regions.map(({ name, rect }) => <Pane key={name} rect={rect} painting={painting} />);
  return (
    <Box width={frame.size.width} height={frame.size.height}>
      {panes(frame.regions)}
      {frame.dialog && <DialogBox picture={frame.dialog.picture} theme={theme} />}
      {panes(frame.dialog?.regions ?? [])}
      {painting && frame.dialog?.cursor && (
        <Placed rect={{ ...frame.dialog.cursor, width: 1, height: 1 }}>
          <Text inverse>{frame.dialog.underCursor}</Text>
        </Placed>
      )}
    </Box>
  );
}
