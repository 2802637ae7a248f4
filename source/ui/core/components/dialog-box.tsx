import { Box } from 'ink';
import TextInput from 'ink-text-input';
import type { ReactElement } from 'react';
import type { DialogItem, DialogPicture } from '../layout/dialog-layout.js';
import type { Theme } from '../themes/theme.js';
import { Placed } from './placed.js';
import { inkColor, Styled } from './styled.js';

const ignore = (): void => undefined;

function Item({ item, theme }: { item: DialogItem; theme: Theme }): ReactElement {
  const { text, placeholder, role, mnemonic = -1 } = item;
  const style = role && theme[role];
  if (placeholder !== undefined) {
    // The text lives in the dialog and is edited key by key: left to itself, TextInput loses keys in a burst.
    return (
      <Styled style={style}>
        <TextInput
          value={text}
          placeholder={placeholder}
          focus={false}
          showCursor={false}
          onChange={ignore}
        />
      </Styled>
    );
  }
  if (mnemonic < 0) return <Styled style={style}>{text}</Styled>;
  return (
    <Styled style={style}>
      {text.slice(0, mnemonic)}
      <Styled style={{ underline: true, bold: true }}>{text[mnemonic]}</Styled>
      {text.slice(mnemonic + 1)}
    </Styled>
  );
}

/** Every dialog: an opaque frame with a title, labels, fields and buttons. */
export function DialogBox({ picture, theme }: { picture: DialogPicture; theme: Theme }): ReactElement {
  const { rect, hasBorder, items } = picture;
  const inset = hasBorder ? 2 : 0;
  const blank = Array.from({ length: rect.height - inset }, () => ' '.repeat(rect.width - inset));
  return (
    <>
      <Placed rect={rect}>
        <Box
          borderStyle={hasBorder ? 'round' : undefined}
          borderColor={inkColor(theme.frame.foreground)}
          flexDirection="column"
        >
          {blank.map((row, y) => (
            <Styled key={y}>{row}</Styled>
          ))}
        </Box>
      </Placed>
      {items.map((item, index) => (
        <Placed key={index} rect={item.rect}>
          <Item item={item} theme={theme} />
        </Placed>
      ))}
    </>
  );
}
