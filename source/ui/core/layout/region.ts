import type { MaybePromise } from '../../../engine/base/maybe-promise.js';
import type { Canvas, Rect } from '../cells/canvas.js';
import type { Mouse } from '../input/events.js';

/** A rectangle of the screen that paints its own cells. */
export interface Region {
  /** Unique in its frame, and the same in the next. */
  readonly name: string;
  readonly rect: Rect;
  paint(canvas: Canvas): void;
  /** Brings what it has painted up to date when only the caret has moved. The old carets have been taken off. */
  followCaret?(canvas: Canvas): void;
  /** The left button, with x and y counted from the rectangle. A drag may leave it. */
  handleMouse?(mouse: Mouse): MaybePromise<unknown>;
  /** The wheel comes here too, and not to the keymap. */
  readonly takesWheel?: boolean;
}

export type MouseTarget = Omit<Region, 'paint'>;
