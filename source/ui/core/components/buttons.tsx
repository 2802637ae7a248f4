import { Box } from 'ink';
import { useContext, type ReactElement } from 'react';
import type { Line } from '../cells/line.js';
import type { Theme } from '../themes/theme.js';
import type { ButtonLook } from '../widgets/dialog-look.js';
import { PlacesContext, ThemeContext } from './context.js';
import { Label } from './label.js';

function lineOf({ label, hasFocus, isDefault, mnemonic }: ButtonLook, theme: Theme): Line {
  const style = hasFocus ? theme.focus : isDefault ? theme.key : undefined;
  if (mnemonic < 0) return { text: `[ ${label} ]`, style };
  return [
    { text: `[ ${label.slice(0, mnemonic)}`, style },
    { text: label.charAt(mnemonic), style: { ...style, underline: true, bold: true } },
    { text: `${label.slice(mnemonic + 1)} ]`, style },
  ];
}

/** Side by side, in as many rows as they need. */
export function Buttons({ buttons }: { buttons: readonly ButtonLook[] }): ReactElement {
  const [theme, places] = [useContext(ThemeContext), useContext(PlacesContext)];
  return (
    <Box ref={places.ref('buttons')} flexWrap="wrap" columnGap={1} flexShrink={0}>
      {buttons.map((button) => (
        <Box key={button.name} ref={places.ref(button.name)}>
          <Label line={lineOf(button, theme)} />
        </Box>
      ))}
    </Box>
  );
}
