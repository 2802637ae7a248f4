import { Box } from 'ink';
import { useContext, useMemo, type ReactElement, type ReactNode } from 'react';
import { RESET } from '../../../engine/base/text/terminal-text.js';
import { FULL_COLOR } from '../cells/ansi-text.js';
import { styleId } from '../cells/style.js';
import { ThemeContext } from './context.js';
import { Label } from './label.js';

interface Props {
  readonly title: string;
  readonly width: number;
  readonly children: ReactNode;
}

/** A rounded border with a title in its top edge. */
export function Frame({ title, width, children }: Props): ReactElement {
  const theme = useContext(ThemeContext);
  // Not `borderColor`, which would depend on the colours that a host's chalk has detected.
  const border = useMemo(() => {
    const color = FULL_COLOR.separately(styleId(theme.frame));
    const side = `${color}│${RESET}`;
    const top = { topLeft: `${color}╭`, top: '─', topRight: `╮${RESET}` };
    const bottom = { bottomLeft: `${color}╰`, bottom: '─', bottomRight: `╯${RESET}` };
    return { ...top, left: side, right: side, ...bottom };
  }, [theme]);
  return (
    <Box flexDirection="column" width={width}>
      <Box flexDirection="column" borderStyle={border} paddingX={1}>
        {children}
      </Box>
      <Box position="absolute" marginLeft={2} width={width - 4}>
        <Label line={{ text: ` ${title} `, style: 'strong' }} />
      </Box>
    </Box>
  );
}
