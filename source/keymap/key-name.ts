import { HexinkError } from '../engine/base/errors.js';
import { didYouMean } from '../engine/base/text/did-you-mean.js';
import { quoted } from '../engine/base/text/format.js';

export interface Modifiers {
  readonly ctrl?: boolean;
  readonly alt?: boolean;
  readonly shift?: boolean;
}

const MODIFIERS = ['ctrl', 'alt', 'shift'] as const;

const LABELS: Readonly<Record<string, string>> = {
  pageup: 'PgUp',
  pagedown: 'PgDn',
  plus: '+',
  minus: '-',
  num_plus: 'Num+',
  num_minus: 'Num-',
  mouse_wheel_up: 'WheelUp',
  mouse_wheel_down: 'WheelDown',
  middle_button_down: 'MiddleClick',
  right_button_down: 'RightClick',
};

const NAMED_KEYS = [
  ...'tab enter esc space backspace delete insert left right up down home end'.split(' '),
  ...Object.keys(LABELS),
  ...Array.from({ length: 12 }, (_, index) => `f${index + 1}`),
];

const SPELLED_OUT: Readonly<Record<string, string>> = { ' ': 'space', '+': 'plus', '-': 'minus' };

/** The canonical name of a key: `ctrl+alt+shift+left`. A capital letter is its small one with shift. */
export function keyName(key: string, modifiers: Modifiers = {}): string {
  const base = SPELLED_OUT[key] ?? key.toLowerCase();
  const held = { ...modifiers, shift: modifiers.shift || (key.length === 1 && key !== key.toLowerCase()) };
  return [...MODIFIERS.filter((modifier) => held[modifier]), base].join('+');
}

function parseKey(text: string): string {
  const parts = text.split(/(?<=[^+])\+/);
  const isModifier = (part: string): boolean => MODIFIERS.some((name) => name === part.toLowerCase());
  const keys = parts.filter((part) => !isModifier(part));
  const unknown = keys.find((key) => [...key].length !== 1 && !NAMED_KEYS.includes(key.toLowerCase()));
  if (unknown) {
    throw new HexinkError(
      `unknown key ${quoted(unknown)}${didYouMean(unknown, [...NAMED_KEYS, ...MODIFIERS])}`,
    );
  }
  if (keys.length !== 1 || keys[0] === '') throw new HexinkError(`${quoted(text)} must name exactly one key`);
  const modifiers = Object.fromEntries(parts.filter(isModifier).map((part) => [part.toLowerCase(), true]));
  // `N` alone means shift+n, but `Ctrl+F` is ctrl+f.
  return keyName(parts.length > 1 ? keys[0]!.toLowerCase() : keys[0]!, modifiers);
}

/** The canonical form of a keymap's keys, which are separated by spaces. */
export function parseSequence(text: string): string {
  const joined = text.trim().replace(/(ctrl|alt|shift)\s*\+\s*/gi, '$1+');
  return joined.split(/\s+/).map(parseKey).join(' ');
}

/** As people write it: `Ctrl+S`, `N`, `g g`. */
export function keyLabel(sequence: string): string {
  const capitalised = (word: string): string => LABELS[word] ?? word[0]!.toUpperCase() + word.slice(1);
  const label = (name: string): string => {
    if (/^shift\+[a-z]$/.test(name)) return name.at(-1)!.toUpperCase();
    return name.length === 1 ? name : name.split('+').map(capitalised).join('+');
  };
  return sequence.split(' ').map(label).join(' ');
}

/** True for a key that would type a character. */
export function isPrintable(name: string): boolean {
  return /^(shift\+)?(.|space|(num_)?(plus|minus))$/u.test(name);
}

/** The keys that most terminals cannot tell from this one. Their bindings apply if it has none of its own. */
export function lookalikesOf(name: string): string[] {
  if (/^ctrl\+(alt\+)?[a-z]$/.test(name)) return [`${name.slice(0, -1)}shift+${name.at(-1)}`];
  if (name.includes('num_')) return [name.replace('num_', '')];
  return /(plus|minus)$/.test(name) ? [name.replace(/plus|minus/, 'num_$&')] : [];
}
