import { readableOn } from './color.js';
import { max, min, type Range } from './range.js';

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

/** Of marks that lie on just the same bytes of a short range, keeps only the last, which hides the others. */
export function withoutRepeats(marks: readonly Mark[], { start, end }: Range): Mark[] {
  const keys = marks.map(
    ({ range }) =>
      Number(max(range.start, start) - start) * Number(end - start) + Number(min(range.end, end) - start),
  );
  const lastWithKey = new Map(keys.map((key, index) => [key, index]));
  return marks.filter((_, index) => lastWithKey.get(keys[index]!) === index);
}
