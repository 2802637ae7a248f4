import type { ReactElement } from 'react';
import { Label } from './label.js';

export function Choice({ text, hasFocus }: { text: string; hasFocus: boolean }): ReactElement {
  return <Label line={{ text: `‹ ${text} ›`, style: hasFocus ? 'focus' : 'accent' }} />;
}
