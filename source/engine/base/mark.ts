import { readableOn } from './color.js';
import type { Range } from './range.js';

/** A labelled, coloured stretch: how a bookmark, a template field or a tag reaches the screen and the page. */
export interface Mark {
  readonly range: Range;
  readonly label?: string;
  /** `#RRGGBB`. */
  readonly foreground?: string;
  readonly background?: string;
}

/** The colour of a mark's text: its own, or else one that can be read on its background. */
export function textColorOf({ foreground, background }: Mark): string | undefined {
  return foreground ?? (background && readableOn(background));
}
