import { Text } from 'ink';
import type { ReactElement, ReactNode } from 'react';
import type { Style } from '../cells/style.js';

export const inkColor = (color: string | undefined): string | undefined =>
  color === 'default' ? undefined : color;

/** Ink's `Text`, in one of the theme's styles. */
export function Styled({ style = {}, children }: { style?: Style; children: ReactNode }): ReactElement {
  return (
    <Text
      color={inkColor(style.foreground)}
      backgroundColor={inkColor(style.background)}
      bold={style.bold}
      dimColor={style.dim}
      underline={style.underline}
      inverse={style.inverse}
      wrap="truncate"
    >
      {children}
    </Text>
  );
}
