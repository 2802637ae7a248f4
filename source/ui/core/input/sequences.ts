// What the sequences of xterm, tmux, screen, the Linux console, rxvt, PuTTY and kitty mean.
import { keyName, type Modifiers } from '../../../keymap/key-name.js';
import type { Key, Mouse } from './events.js';

type Names = Readonly<Record<string, string>>;

const BY_LETTER: Names = {
  A: 'up',
  B: 'down',
  C: 'right',
  D: 'left',
  H: 'home',
  F: 'end',
  P: 'f1',
  Q: 'f2',
  R: 'f3',
  S: 'f4',
};
const BY_CODE: Names = { 8: 'backspace', 9: 'tab', 10: 'enter', 13: 'enter', 27: 'esc', 127: 'backspace' };
const EDITING_KEYS = ['home', 'insert', 'delete', 'end', 'pageup', 'pagedown', 'home', 'end'];
const FUNCTION_KEYS = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];
const SHIFTED_FUNCTION_KEYS = [25, 26, 28, 29, 31, 32, 33, 34];
const RXVT_ENDINGS: Readonly<Record<string, Modifiers>> = {
  $: { shift: true },
  '^': { ctrl: true },
  '@': { ctrl: true, shift: true },
};
const KITTY_KEYPAD_START = 57399;
const KITTY_KEYPAD = [
  ...'0123456789./*-+',
  ...'enter = , left right up down pageup pagedown home end insert delete'.split(' '),
];

function named(name: string | undefined, modifiers?: Modifiers): Key | undefined {
  return name === undefined ? undefined : { kind: 'key', name: keyName(name, modifiers) };
}

function modifiersOf(parameter: number = 1): Modifiers {
  const bits = Math.max(0, parameter - 1);
  return { shift: (bits & 1) !== 0, alt: (bits & 10) !== 0, ctrl: (bits & 4) !== 0 };
}

/** The key for a character or a control code. */
export function characterKey(code: number, modifiers: Modifiers = {}): Key | undefined {
  if (BY_CODE[code]) return named(BY_CODE[code], modifiers);
  if (code < 0x20) {
    const base = code === 0 ? ' ' : String.fromCharCode(code + 0x40).toLowerCase();
    return named(base, { ...modifiers, ctrl: true });
  }
  if ((code >= 0x80 && code < 0xa0) || code > 0x10ffff) return undefined;
  const character = String.fromCodePoint(code);
  if (modifiers.ctrl || modifiers.alt) return named(character, modifiers);
  const text = modifiers.shift ? character.toUpperCase() : character;
  return { kind: 'key', name: keyName(text), text };
}

function keypadKey(name: string | undefined, modifiers: Modifiers): Key | undefined {
  if (name?.length !== 1) return named(name, modifiers);
  const key = characterKey(name.charCodeAt(0), modifiers)!;
  return { ...key, name: key.name.replace(/plus|minus/, 'num_$&') };
}

function numberedKey(number: number, modifiers: Modifiers, isLinuxConsole: boolean): Key | undefined {
  if (FUNCTION_KEYS.includes(number)) return named(`f${FUNCTION_KEYS.indexOf(number) + 1}`, modifiers);
  const shifted = SHIFTED_FUNCTION_KEYS.indexOf(number);
  if (shifted >= 0) return named(`f${shifted + (isLinuxConsole ? 1 : 3)}`, { ...modifiers, shift: true });
  return named(EDITING_KEYS[number - 1], modifiers);
}

export function mouseEvent(code: number, column: number, row: number, released: boolean): Mouse | undefined {
  const buttons =
    code & 64 ? (['wheel-up', 'wheel-down'] as const) : (['left', 'middle', 'right', 'left'] as const);
  const button = buttons[code & 3];
  if (!button || code >= 128) return undefined;
  const action = released || (code & 67) === 3 ? 'release' : code & 32 ? 'drag' : 'press';
  const modifiers = { shift: (code & 4) !== 0, alt: (code & 8) !== 0, ctrl: (code & 16) !== 0 };
  return { kind: 'mouse', action, button, x: column - 1, y: row - 1, ...modifiers };
}

/** What follows `ESC [`. Undefined for a sequence that is no key. */
export function decodeCsi(
  parameters: string,
  ending: string,
  isLinuxConsole: boolean,
): Key | Mouse | undefined {
  const mouse = /^<(\d+);(\d+);(\d+)$/.exec(parameters);
  if (mouse && /m/i.test(ending)) return mouseEvent(+mouse[1]!, +mouse[2]!, +mouse[3]!, ending === 'm');
  if (parameters === '[') return /[A-E]/.test(ending) ? named(`f${ending.charCodeAt(0) - 64}`) : undefined;
  if (!/^[\d;:]*$/.test(parameters)) return undefined;
  const [first = 1, second, third] = parameters.split(';').map((part) => (part ? parseInt(part) : undefined));
  const modifiers = RXVT_ENDINGS[ending] ?? modifiersOf(second);
  if (ending === '~' && first === 27) return third ? characterKey(third, modifiers) : undefined;
  if (ending === '~' || RXVT_ENDINGS[ending]) {
    return parameters ? numberedKey(first, modifiers, isLinuxConsole) : undefined;
  }
  if (ending === 'u') {
    if (first < 0xe000 || first > 0xf8ff) return parameters ? characterKey(first, modifiers) : undefined;
    return keypadKey(KITTY_KEYPAD[first - KITTY_KEYPAD_START], modifiers);
  }
  if (first !== 1) return undefined;
  if (ending === 'Z') return named('tab', { shift: true });
  return /[a-d]/.test(ending)
    ? named(BY_LETTER[ending.toUpperCase()], { shift: true })
    : named(BY_LETTER[ending], modifiers);
}

/** What follows `ESC O`. */
export function decodeSs3(parameters: string, ending: string): Key | undefined {
  if (/[a-d]/.test(ending)) return named(BY_LETTER[ending.toUpperCase()], { ctrl: true });
  const modifiers = modifiersOf(parameters ? parseInt(parameters.split(';').at(-1)!) : 1);
  if (/[j-y]/.test(ending)) return keypadKey(String.fromCharCode(ending.charCodeAt(0) - 64), modifiers);
  return named(ending === 'M' ? 'enter' : BY_LETTER[ending], modifiers);
}
