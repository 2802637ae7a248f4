// What the sequences of xterm, tmux, screen, the Linux console, rxvt, PuTTY and kitty mean.
import type { Modifiers } from '../../../keymap/key-name.js';
import type { Key, Mouse } from './events.js';
import { characterKey, named, reportedKey, type KeyReport } from './keys.js';

type Names = Readonly<Record<string, string>>;
/** One parameter of a sequence: numbers between colons, any of which may be left out. */
type Field = readonly (number | undefined)[];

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
const KEYPAD_BY_LETTER: Names = { M: 'enter', I: 'tab', X: '=', ' ': ' ' };

// The bits of a modifier parameter, less one. xterm's Meta is kitty's Super.
const [SHIFT, ALT, CTRL, META_OR_SUPER, HYPER, KITTY_META, CAPS_LOCK] = [1, 2, 4, 8, 16, 32, 64];
const KEY_RELEASE = 3;

function modifiersOf(bits: number): Modifiers {
  return {
    shift: (bits & SHIFT) !== 0,
    alt: (bits & (ALT | META_OR_SUPER)) !== 0,
    ctrl: (bits & CTRL) !== 0,
  };
}

function keypadKey(name: string | undefined, report: Omit<KeyReport, 'code'>): Key | undefined {
  if (name === 'enter') return reportedKey({ ...report, code: 13 });
  if (name?.length !== 1) return named(name, report);
  const code = name.charCodeAt(0);
  const key =
    report.ctrl || report.alt ? characterKey(code, report) : reportedKey({ code, text: report.text });
  return key && { ...key, name: key.name.replace(/plus|minus/, 'num_$&') };
}

/** kitty's `CSI code:shifted:place ; modifiers ; text u`, which xterm and tmux send in part. */
function unicodeKey([code, shifted, place]: Field, bits: number, text: Field | undefined): Key | undefined {
  if (code === undefined || bits & META_OR_SUPER) return undefined;
  const report = {
    ...modifiersOf(bits),
    capsLock: (bits & CAPS_LOCK) !== 0,
    text: text?.filter((each) => each !== undefined),
  };
  // Keys that are no character have numbers in the private use area.
  if (code >= 0xe000 && code <= 0xf8ff) return keypadKey(KITTY_KEYPAD[code - KITTY_KEYPAD_START], report);
  return reportedKey({ ...report, code, shifted, place });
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
  const [key = [], [held = 1, eventType] = [], third] = parameters
    .split(';')
    .map((field): Field => field.split(':').map((part) => (part ? parseInt(part) : undefined)));
  const bits = Math.max(0, held - 1);
  // No keymap can name Hyper or Meta, and without them it would be another key.
  if (eventType === KEY_RELEASE || bits & (HYPER | KITTY_META)) return undefined;
  if (ending === 'u') return unicodeKey(key, bits, third);
  const [first = 1] = key;
  const modifiers = RXVT_ENDINGS[ending] ?? modifiersOf(bits);
  if (ending === '~' && first === 27)
    return third?.[0] ? reportedKey({ ...modifiers, code: third[0] }) : undefined;
  if (ending === '~' || RXVT_ENDINGS[ending]) {
    return parameters ? numberedKey(first, modifiers, isLinuxConsole) : undefined;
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
  const modifiers = modifiersOf(Math.max(0, Number(parameters.split(';').at(-1)) - 1));
  if (/[j-y]/.test(ending)) return keypadKey(String.fromCharCode(ending.charCodeAt(0) - 64), modifiers);
  return keypadKey(KEYPAD_BY_LETTER[ending] ?? BY_LETTER[ending], modifiers);
}
