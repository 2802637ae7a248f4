import { eastAsianWidth } from 'get-east-asian-width';
import { hexByte } from './format.js';
import { rawByteOf } from './raw-bytes.js';

/** Ends every colour and attribute. */
export const RESET = '\x1b[0m';

// These are functions because Unicode classes take time to compile, which a run with only ASCII can skip.
const controlCodes = (): RegExp => /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;
const widthless = (): RegExp =>
  /[\p{C}\p{M}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\u1160-\u11ff\ud7b0-\ud7ff\p{Regional_Indicator}\p{Emoji_Modifier}]/u;

/** Text that is safe to print: control codes, bidirectional codes and raw bytes are spelled out, as `\x1b` or `\u{202e}`. */
export function escapeControls(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text.replace(controlCodes(), (character) => {
    const code = rawByteOf(character.charCodeAt(0)) ?? character.codePointAt(0)!;
    return code < 0x100 ? `\\x${hexByte(code)}` : `\\u{${code.toString(16)}}`;
  });
}

/** The terminal cells that a character takes; 0 for one that cannot be shown on its own. */
export function cellWidth(code: number): 0 | 1 | 2 {
  if (code < 0x7f) return code >= 0x20 ? 1 : 0;
  return widthless().test(String.fromCodePoint(code)) ? 0 : eastAsianWidth(code);
}

export function textWidth(text: string): number {
  let width = 0;
  for (const character of text) width += cellWidth(character.codePointAt(0)!);
  return width;
}
