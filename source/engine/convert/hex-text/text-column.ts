// Whether the text beside a row is that of some bytes.

const [SPACE, DOT, TILDE] = [0x20, 0x2e, 0x7e];
/** From 0x80 on. The other characters of EBCDIC differ from table to table. */
const EBCDIC = ' abcdefghi| jklmnopqr|  stuvwxyz|| ABCDEFGHI| JKLMNOPQR|  STUVWXYZ|0123456789'
  .split('|')
  .map((row) => row.padEnd(16))
  .join('');

type CharacterTest = (character: number, byte: number) => boolean;

export const inAscii: CharacterTest = (character, byte) =>
  byte >= SPACE && byte <= TILDE ? character === byte : character === DOT || character > TILDE;

/** As PowerShell 7 shows text. */
export const withBlankZeros: CharacterTest = (character, byte) =>
  inAscii(character, byte) || (byte === 0 && character === SPACE);

/** `rest` is all of the row after the bytes, the gap included. Blanks at its end may have been lost. */
export function textMatches(rest: string, bytes: Uint8Array, fits: CharacterTest = inAscii): boolean {
  const text = rest.trimStart();
  const room = Math.min(rest.length - text.length, bytes.length - text.length);
  for (let lead = 0; text && lead <= room; lead++) {
    let index = lead;
    while (index < bytes.length && fits(text.charCodeAt(index - lead) || SPACE, bytes[index]!)) index++;
    if (index === bytes.length) return true;
    if (!fits(SPACE, bytes[lead]!)) break;
  }
  return false;
}

/** As `xxd -E` shows text. Only letters and digits are compared, and there must be one. */
export function textMatchesInEbcdic(rest: string, bytes: Uint8Array): boolean {
  const text = rest.slice(-bytes.length);
  const letters = Array.from(bytes, (byte) => EBCDIC[byte - 0x80] ?? ' ');
  return (
    rest.trimStart().length === bytes.length &&
    letters.some((letter) => letter !== ' ') &&
    letters.every((letter, index) => letter === ' ' || letter === text[index])
  );
}

/** The text less the marks of hexdump -C or od round it, or less the space that Wireshark puts in its middle. */
export function bareText(rest: string): string | undefined {
  const [, barred, angled] = /^\s*(?:\|(.*)\||>(.*)<)$/s.exec(rest) ?? [];
  if (barred ?? angled) return (barred ?? angled)!.trimEnd();
  const [, left, right] = /^(\s+\S.{7}) (.*)$/s.exec(rest) ?? [];
  return left && left + right;
}
