import chalk from 'chalk';
import { Box, measureElement, type DOMElement } from 'ink';
import TextInput from 'ink-text-input';
import { useContext, useLayoutEffect, useRef, useState, type ReactElement } from 'react';
import { lineToAnsi } from '../cells/ansi-text.js';
import { clip, shownWidth } from '../cells/line.js';
import type { TextInSight, TextLook } from '../widgets/text-field.js';
import { PlacesContext, ThemeContext } from './context.js';
import { Unmeasured } from './unmeasured.js';
import { useMeasured } from './use-measured.js';

// TextInput marks its cursor with chalk's `inverse`, which does nothing at level 0.
chalk.level ||= 1;
const CURSOR_MARK = '\x1b[7m';
const withoutStyles = (text: string): string => text.replace(/\x1b\[[\d;]*m/g, '');

interface InputProps {
  readonly inSight: TextInSight;
  readonly placeholder: string;
  readonly hasFocus: boolean;
}

/** TextInput cannot be told where its cursor is, but starts at the end. So the text after it comes second. */
function InputAtCursor({ inSight, placeholder, hasFocus }: InputProps): ReactElement {
  const { beforeCursor, afterCursor, onChange } = inSight;
  const [isPlaced, setIsPlaced] = useState(afterCursor === '');
  useLayoutEffect(() => setIsPlaced(true), []);
  const value = isPlaced ? beforeCursor + afterCursor : beforeCursor;
  return <TextInput value={value} placeholder={placeholder} focus={hasFocus} onChange={onChange} />;
}

interface Props {
  readonly name: string;
  readonly look: TextLook;
  /** Stands for its width until Ink has laid it out. */
  readonly mostWidth: number;
  readonly hasFocus: boolean;
}

/** A text field. `ink-text-input` edits the part in sight; its cursor is reported, to become the terminal's. */
export function TextBox({ name, look, hasFocus, mostWidth }: Props): ReactElement {
  const [theme, places] = [useContext(ThemeContext), useContext(PlacesContext)];
  const box = useRef<DOMElement>(null);
  const width = useMeasured(mostWidth, () => measureElement(box.current!).width);
  const inSight = look.inSight(width);
  const { standIns } = inSight;
  // Without a space, a field that is empty and has no focus would give Ink nothing to draw.
  const placeholder = standIns.hide(clip(look.placeholder, width)) || ' ';

  const draw = (output: string): string => {
    const plain = (part: string): string => standIns.restore(withoutStyles(part));
    if (hasFocus) places.cursor = { name, column: shownWidth(plain(output.split(CURSOR_MARK)[0]!)) };
    const text = clip(plain(output).trimEnd(), width);
    const style = hasFocus && look.isSelected ? theme.selection : theme.input;
    const shown = { text, style: look.value === '' ? { ...style, ...theme.muted } : style };
    const rest = { text: ' '.repeat(width - shownWidth(text)), style: theme.input };
    return lineToAnsi([shown, rest], width, theme);
  };
  return (
    <Box ref={box} flexGrow={1} flexBasis={0} height={1}>
      <Unmeasured draw={draw}>
        <InputAtCursor
          key={`${look.jumps} ${inSight.start}`}
          inSight={inSight}
          placeholder={placeholder}
          hasFocus={hasFocus}
        />
      </Unmeasured>
    </Box>
  );
}
