import type { Choice } from '../../engine/base/errors.js';
import type { Sink } from '../../engine/base/io/sink.js';
import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import type { Settings } from './settings.js';

/** A result of a command: one line for people, one object for `--json`. It may hold bigints. */
export interface Answer {
  readonly text: string;
  readonly data: Readonly<Record<string, unknown>>;
}

export type Severity = 'info' | 'warning' | 'error';

export interface Question {
  readonly title: string;
  readonly message: string;
  /** The first is the default, so make it the safe one. Esc chooses none. */
  readonly choices: readonly Choice[];
}

/** What commands may ask of a terminal. */
export interface Screen {
  openDialog(name: string): MaybePromise<void>;
  /** Shows the question and returns; the choice runs its commands. */
  ask(question: Question): void;
  /** Sends a control sequence that draws nothing, such as OSC 52. */
  send(sequence: string): void;
  /** Lends the terminal to `work`, as it was found, and takes it back afterwards. */
  lend(work: () => Promise<void>): Promise<void>;
  /** Loads the theme and the keymap that new settings name, or throws and keeps the old ones. */
  adopt(settings: Settings): void;
  /** The names of the panels that can take the keys. */
  focusable(): string[];
  redraw(): void;
  suspend(): void;
}

/** Whoever runs the editor: batch mode, the terminal, or a host program. */
export interface Frontend {
  answer(answer: Answer): void;
  /** Batch mode prints warnings and errors, and leaves out `info`. */
  notify(message: string, severity: Severity): void;
  /** Where answers go as plain text, for one too large to hold. Absent on screen and under `--json`. */
  readonly output?: Sink;
  /** Absent in batch mode. */
  readonly screen?: Screen;
  /** The key that runs a command line, as people write it. Absent where there are no keys. */
  keyFor?(line: string): string;
}

/** For an editor whose frontend is made after it. */
export const SILENT: Frontend = { answer: () => undefined, notify: () => undefined };
