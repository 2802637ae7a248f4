// From a character and its modifiers to a key, the same whichever protocol told of them.
import { keyName, type Modifiers } from '../../../keymap/key-name.js';
import type { Key } from './events.js';
import { chordCharacter } from './layouts.js';

const BY_CODE: Readonly<Record<number, string>> = {
  8: 'backspace',
  9: 'tab',
  10: 'enter',
  13: 'enter',
  27: 'esc',
  127: 'backspace',
};

/** The control codes that a plain terminal sends for Ctrl and a key that is no letter. */
const WITH_CTRL: Readonly<Record<string, number>> = {
  '@': 0,
  '2': 0,
  '[': 27,
  '3': 27,
  '4': 28,
  '5': 29,
  '6': 30,
  '~': 30,
  '7': 31,
  '/': 31,
  '8': 127,
  '?': 127,
};

/** What the xterm and kitty protocols tell of a key. */
export interface KeyReport extends Modifiers {
  readonly code: number;
  /** The character that the key has with Shift. */
  readonly shifted?: number;
  /** The character of the same key on a US keyboard. */
  readonly place?: number;
  /** What the key types, if the terminal says so. */
  readonly text?: readonly number[];
  readonly capsLock?: boolean;
}

export function named(name: string | undefined, modifiers?: Modifiers): Key | undefined {
  return name === undefined ? undefined : { kind: 'key', name: keyName(name, modifiers) };
}

/** Undefined for a control code, and for a number that is no character. */
function printable(code: number = 0): string | undefined {
  const isControl = code < 0x20 || (code >= 0x7f && code < 0xa0);
  return isControl || (code >= 0xd800 && code < 0xe000) || code > 0x10ffff
    ? undefined
    : String.fromCodePoint(code);
}

function typing(text: string): Key {
  return { kind: 'key', name: keyName(text), text };
}

function withExactName(key: Key, exactName: string): Key {
  return key.name === exactName ? key : { ...key, exactName };
}

/** The key for a character or a control code that came as itself. */
export function characterKey(code: number, modifiers: Modifiers = {}): Key | undefined {
  if (BY_CODE[code]) return named(BY_CODE[code], modifiers);
  if (code < 0x20) {
    const base = code === 0 ? ' ' : String.fromCharCode(code + 0x40).toLowerCase();
    return named(base, { ...modifiers, ctrl: true });
  }
  const character = printable(code);
  if (character === undefined) return undefined;
  return modifiers.ctrl || modifiers.alt ? named(character, modifiers) : typing(character);
}

/** The key that came after an ESC. */
export function withAlt(key: Key): Key {
  const withPrefix = (name: string): string => name.replace(/^(ctrl\+)?(alt\+)?/, '$1alt+');
  const name = withPrefix(key.text ? keyName(chordCharacter(key.text)) : key.name);
  return withExactName({ kind: 'key', name, afterEscape: key }, withPrefix(key.exactName ?? key.name));
}

function typedBy({ code, shifted, text, shift = false, capsLock = false }: KeyReport): Key | undefined {
  const given = text?.map((each) => printable(each) ?? '').join('');
  if (given) return typing(given);
  const character = printable(code);
  if (character === undefined) return undefined;
  const capital = character.toUpperCase();
  if (capital !== character && capital.length === character.length && capsLock)
    return typing(shift ? character : capital);
  if (!shift) return typing(character);
  return typing(printable(shifted) ?? (capital.length === character.length ? capital : character));
}

function chord({ shifted, place, ctrl, alt, shift }: KeyReport, own: string): Key {
  const bound = chordCharacter(own, printable(place));
  const withShift = bound === own && shift ? printable(shifted) : undefined;
  const character = withShift ?? bound;
  const small = character.toLowerCase();
  const isLetter = small !== character.toUpperCase();
  // Where the terminal does not say what Shift makes of the key, Shift stays in the name.
  const keepsShift = shift && (isLetter || (!withShift && /[\d`\-=[\]\\;',./]/.test(character)));
  const control = /^[a-z]$/.test(small) ? small.charCodeAt(0) & 0x1f : WITH_CTRL[character];
  if (ctrl && !keepsShift && control !== undefined) return characterKey(control, { alt })!;
  // With Ctrl, a capital without Shift comes of Caps Lock.
  return named(ctrl ? small : character, { ctrl, alt, shift: keepsShift })!;
}

/** The key as it would be without the protocol. Where that tells less, `exactName` has the rest. */
export function reportedKey(report: KeyReport): Key | undefined {
  const { code, ctrl, alt, shift } = report;
  const name = BY_CODE[code];
  if (name)
    return withExactName(named(name, { alt, shift: shift && name === 'tab' })!, keyName(name, report));
  if (!ctrl && !alt && (code >= 0x20 || report.text)) return typedBy(report);
  const own = printable(code);
  if (own === undefined) return code > 0 ? characterKey(code, report) : undefined;
  return withExactName(chord(report, own), keyName(own, report));
}
