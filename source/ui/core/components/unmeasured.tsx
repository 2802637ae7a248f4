import { Transform } from 'ink';
import { useRef, type ReactElement, type ReactNode } from 'react';

interface Props {
  /** Gives the row to show, from the text of the children. */
  readonly draw: (text: string) => string;
  readonly children?: ReactNode;
}

/** A row of text that Ink measures as one dot. Ink keeps every string that it measures, for ever. */
export function Unmeasured({ draw, children }: Props): ReactElement {
  const text = useRef('');
  const hide = (measured: string): string => {
    text.current = measured;
    return '.';
  };
  return (
    <Transform transform={() => draw(text.current)}>
      {children ? <Transform transform={hide}>{children}</Transform> : '.'}
    </Transform>
  );
}
