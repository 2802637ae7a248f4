import { quoted } from '../../../engine/base/text/format.js';
import type { Hint } from '../feature.js';
import type { Key } from '../input/events.js';
import type { TextInputLink, TextLook } from './text-field.js';

/** Characters that follow one another this closely are one word. */
export const WORD_PAUSE_MS = 700;

/** How a field's text is understood, in a few words; a number in both bases. It throws if the text is wrong. */
export type Reading = (text: string) => string | undefined;

export interface FieldOptions {
  readonly label: string;
  /** On the same row as the field before it, if the dialog is wide enough. */
  readonly inline?: boolean;
  readonly visible?: () => boolean;
  /** Shown under the fields while this one is not empty. Every field that takes a number has one. */
  readonly reading?: Reading;
}

export type ControlLook =
  | { readonly kind: 'choice'; readonly text: string }
  | { readonly kind: 'toggle'; readonly text: string; readonly isOn: boolean }
  | TextLook;

/** One value of a form. It holds its own state, so a dialog that keeps its fields remembers them. */
export interface Field {
  readonly options: FieldOptions;
  /** What stands before it. */
  readonly label: string;
  /** Undefined takes the room that is left. */
  readonly width: number | undefined;
  readonly value: unknown;
  readonly hints: readonly Hint[];
  /** False leaves the key to the dialog. */
  handleKey(key: Key, input: TextInputLink): boolean;
  click(x: number): void;
  look(): ControlLook;
}

export interface ChoiceOptions<Value extends string> extends FieldOptions {
  /** Each is a value, or a value and the text to show for it. */
  readonly choices: readonly (Value | readonly [value: Value, text: string])[];
  readonly value?: NoInfer<Value>;
}

/** One of a list. Left, Right and Space step through it; a typed word goes to the one that it names. */
export class ChoiceField<const Value extends string = string> implements Field {
  readonly label: string;
  readonly width: number;
  readonly hints: readonly Hint[] = [['Left/Right', 'Choose']];
  value: Value;
  /** What is being typed, and the value from before it. */
  private word: { text: string; at: number; readonly before: Value } | undefined;
  private readonly choices: readonly (readonly [Value, string])[];

  constructor(readonly options: ChoiceOptions<Value>) {
    this.label = options.label;
    this.choices = options.choices.map((choice) => (typeof choice === 'string' ? [choice, choice] : choice));
    this.value = options.value ?? this.choices[0]![0];
    this.width = Math.max(...this.choices.map(([, text]) => text.length)) + 4;
  }

  /** Says so if the word being typed names no choice. The value is then what it was. */
  get complaint(): string | undefined {
    const { word, label } = this;
    return word && !this.named(word.text) ? `${quoted(word.text)} is no choice of ${label}` : undefined;
  }

  endWord(): void {
    this.word = undefined;
  }

  handleKey({ name, text }: Key): boolean {
    if (this.word && Date.now() - this.word.at >= WORD_PAUSE_MS) this.endWord();
    if (text && (this.word || name !== 'space')) {
      const word = (this.word ??= { text: '', at: 0, before: this.value });
      [word.text, word.at] = [word.text + text, Date.now()];
      this.value = this.named(word.text) ?? word.before;
      return true;
    }
    this.endWord();
    const steps = name === 'left' || name === 'right' || name === 'space';
    if (steps) this.step(name === 'left' ? -1 : 1);
    return steps;
  }

  click(x: number): void {
    this.endWord();
    this.step(x < 2 ? -1 : 1);
  }

  look(): ControlLook {
    return { kind: 'choice', text: this.choices[this.index]?.[1] ?? this.value };
  }

  private get index(): number {
    return this.choices.findIndex(([value]) => value === this.value);
  }

  /** The choice of this name, else the first that starts so, else the first with a word that does. */
  private named(typed: string): Value | undefined {
    const plain = (text: string): string => text.toLowerCase().replaceAll('-', ' ');
    const wanted = plain(typed);
    const find = (fits: (shown: string) => boolean): Value | undefined =>
      this.choices.find(([, shown]) => fits(`${plain(shown)} `))?.[0];
    return (
      find((shown) => shown === `${wanted} `) ??
      find((shown) => shown.startsWith(wanted)) ??
      find((shown) => shown.includes(` ${wanted}`))
    );
  }

  private step(by: number): void {
    this.value = this.choices.at((this.index + by) % this.choices.length)![0];
  }
}

/** On or off, by Space. Its label follows the box. */
export class ToggleField implements Field {
  readonly label = '';
  readonly width: number;
  readonly hints: readonly Hint[] = [['space', 'Toggle']];
  value: boolean;

  constructor(readonly options: FieldOptions & { readonly value?: boolean }) {
    this.value = options.value ?? false;
    this.width = options.label.length + 4;
  }

  handleKey({ name }: Key): boolean {
    if (name === 'space') this.click();
    return name === 'space';
  }

  click(): void {
    this.value = !this.value;
  }

  look(): ControlLook {
    return { kind: 'toggle', text: this.options.label, isOn: this.value };
  }
}
