import type { ReactElement } from 'react';
import { Label } from './label.js';

interface Props {
  readonly text: string;
  readonly isOn: boolean;
  readonly hasFocus: boolean;
}

export function Toggle({ text, isOn, hasFocus }: Props): ReactElement {
  return <Label line={{ text: `[${isOn ? 'x' : ' '}] ${text}`, style: hasFocus ? 'focus' : undefined }} />;
}
