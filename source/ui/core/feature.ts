import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import { memoize } from '../../engine/base/memoize.js';
import type { Range } from '../../engine/base/range.js';
import type { View } from '../../engine/document/view.js';
import type { Canvas } from './cells/canvas.js';
import type { Line } from './cells/line.js';
import type { Style } from './cells/style.js';
import type { Key, Mouse } from './input/events.js';
import type { Role } from './themes/theme.js';
import type { Ui } from './ui.js';
import type { DialogSpec } from './widgets/dialog.js';
/** Lowest first. The selection lies between `difference` and `hit`; the caret is above them all. */
export const LAYERS = ['field', 'tag', 'bookmark', 'difference', 'selection', 'hit'] as const;

/** The space between two bytes takes the style only inside one highlight, so neighbours stay apart. */
export interface Highlight {
  readonly range: Range;
  readonly layer: (typeof LAYERS)[number];
  readonly style: Role | Style;
}

/** A key as the keymap spells it, or any text such as `Left/Right`, and what it does. */
export type Hint = readonly [key: string, meaning: string];

/** A command line and a word for it. It is shown with the key that runs it. */
export type CommandHint = readonly [line: string, meaning: string];

/** Stands beside the bytes, or under them on a narrow terminal. It has the keys while `editor.focus` names it. */
export interface Panel {
  readonly name: string;
  /** Without a title it is a strip: exactly `width` cells at the right edge, never under the bytes. */
  readonly title?: string;
  /** The least that it needs beside the bytes. It gets more where there is room. */
  readonly width: number;
  /** The rows that it would like under the bytes. */
  readonly height?: number;
  /** The canvas may have any size, however small. */
  paint(canvas: Canvas, focused: boolean): void;
  /** False passes the key to the keymap, unless it would type. Esc gives the keys back to the bytes. */
  handleKey?(key: Key): MaybePromise<boolean>;
  /** Its x and y count from the panel's canvas. */
  handleMouse?(mouse: Mouse, canvasHeight: number): MaybePromise<void>;
  readonly hints?: readonly Hint[];
  /** The bytes of its chosen row, which are the selection while it has the keys. */
  chosenRange?(): Range | undefined;
}

export type DialogFactory = (ui: Ui) => MaybePromise<DialogSpec>;

/** What one subject adds to the screen. All but `dialogs` and `start` run on every frame: keep them cheap. */
export interface Feature {
  /** By the name of the command that opens each. Import the dialog inside the function. */
  readonly dialogs?: Readonly<Record<string, DialogFactory>>;
  /** Runs once, just after the first frame. */
  start?(ui: Ui): void;
  /** Offered each key for the bytes before the keymap is, unless a sequence or a count is under way. */
  handleKey?(key: Key, ui: Ui): MaybePromise<boolean>;
  /** The lines of the history of this name, if it keeps them between runs. Asked when a dialog first wants them. */
  history?(name: string, ui: Ui): string[] | undefined;
  /** Runs once the views have their sizes, and before anything is painted. */
  beforeFrame?(ui: Ui): void;
  /** Those that touch `view.visible`. */
  highlights?(view: View, ui: Ui): Iterable<Highlight>;
  /** For the middle of the info bar: what is under the caret. */
  info?(view: View, ui: Ui): string | undefined;
  /** For what room is left after that: something that one could do. */
  offer?(view: View, ui: Ui): string | undefined;
  /** A word or two for the right of the info bar. */
  status?(view: View, ui: Ui): string | undefined;
  /** Text to the right of a row, where there is room. */
  rowNote?(view: View, row: Range, ui: Ui): Line | undefined;
  /** For the title of a view in a split. The first that fits is shown. */
  titleNotes?(view: View, ui: Ui): readonly Line[];
  /** To put first in the key hints. */
  hints?(view: View, ui: Ui): readonly CommandHint[];
  /** Those that are showing. */
  panels?(ui: Ui): readonly Panel[];
}

const listsByMember = memoize<readonly Feature[], Partial<Record<keyof Feature, readonly Feature[]>>>(
  () => ({}),
);

/** Those that have this member. Most lack most members, and every key asks again. */
export function featuresWith<Member extends keyof Feature>(
  { features }: Ui,
  member: Member,
): readonly Required<Pick<Feature, Member>>[] {
  const list = (listsByMember(features)[member] ??= features.filter((feature) => member in feature));
  return list as Required<Pick<Feature, Member>>[];
}
