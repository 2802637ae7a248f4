import type { Modifiers } from '../../../keymap/key-name.js';

export interface Key {
  readonly kind: 'key';
  /** In the keymap's one spelling: `ctrl+s`, `shift+n`, `pagedown`. */
  readonly name: string;
  /**
   * Where the terminal tells more than `name` does: `ctrl+h` for a Backspace, `shift+enter`, `ctrl+ы`. A keymap
   * that binds this name gets the key by it.
   */
  readonly exactName?: string;
  /** What it types, if anything. */
  readonly text?: string;
  /** For a key that came as Esc and another key, which is also how those two look when typed fast. */
  readonly afterEscape?: Key;
}

export interface Mouse extends Modifiers {
  readonly kind: 'mouse';
  readonly action: 'press' | 'drag' | 'release';
  readonly button: 'left' | 'middle' | 'right' | 'wheel-up' | 'wheel-down';
  /** From 0, at the top left. */
  readonly x: number;
  readonly y: number;
  readonly isDouble?: boolean;
}

export interface Paste {
  readonly kind: 'paste';
  /** Undefined if it was too large to keep. */
  readonly text: string | undefined;
}

export type InputEvent = Key | Mouse | Paste;

export const ESCAPE: Key = { kind: 'key', name: 'esc' };
