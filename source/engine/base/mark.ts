import type { Range } from './range.js';

/** A labelled, coloured stretch: how a bookmark, a template field or a tag reaches the screen and the page. */
export interface Mark {
  readonly range: Range;
  readonly label?: string;
  /** `#RRGGBB`. */
  readonly foreground?: string;
  readonly background?: string;
}
