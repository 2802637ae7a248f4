import { nearestOf16 } from './palette.js';

/** A colour is one of `COLOR_NAMES`, `#RRGGBB`, or `default`. What is absent shows through from beneath. */
export interface Style {
  readonly foreground?: string;
  readonly background?: string;
  readonly bold?: boolean;
  readonly dim?: boolean;
  readonly underline?: boolean;
  readonly inverse?: boolean;
}

/** Stands for a style in a cell, so that cells compare as numbers. 0 is the terminal's own style. */
export type StyleId = number;

const styles: Style[] = [];
const byText = new Map<string, StyleId>();
const byObject = new WeakMap<Style, StyleId>();
const layered = new Map<number, StyleId>();

export function styleId(style: Style): StyleId {
  let id = byObject.get(style);
  if (id !== undefined) return id;
  const { foreground, background, bold, dim, underline, inverse } = style;
  const text = [foreground, background, bold, dim, underline, inverse].join();
  id = byText.get(text);
  if (id === undefined) {
    const given = Object.entries(style).filter(([, value]) => value !== undefined);
    byText.set(text, (id = styles.push(Object.fromEntries(given)) - 1));
  }
  byObject.set(style, id);
  return id;
}

styleId({});

export const styleOf = (id: StyleId): Style => styles[id]!;

/** `top` laid over `base`. Inverse over inverse is plain again, so that a caret shows in a selection. */
export function over(base: StyleId, top: StyleId): StyleId {
  if (top === 0 || base === 0) return top || base;
  const key = base * 2 ** 24 + top;
  let id = layered.get(key);
  if (id === undefined) {
    const [lower, upper] = [styleOf(base), styleOf(top)];
    layered.set(
      key,
      (id = styleId({ ...lower, ...upper, ...(lower.inverse && upper.inverse && { inverse: false }) })),
    );
  }
  return id;
}

/** The hue that fills a cell, as one of eight; undefined for the terminal's background, and -1 for its text. */
function fillOf({ foreground, background, inverse }: Style): number | undefined {
  const color = inverse ? foreground : background;
  if (color && color !== 'default') return nearestOf16(color) & 7;
  return inverse ? -1 : undefined;
}

/** Like `over`, for a caret: where that would look like what lies beneath, it is made to differ. */
export function standingOut(base: StyleId, top: StyleId): StyleId {
  const id = over(base, top);
  const [lower, upper] = [styleOf(base), styleOf(id)];
  const fill = fillOf(upper);
  if (fill !== fillOf(lower)) return id;
  if (fill !== undefined && fill >= 0) return styleId({ ...upper, inverse: !upper.inverse, underline: true });
  const isAlike =
    lower.foreground === upper.foreground &&
    !lower.bold === !upper.bold &&
    !lower.underline === !upper.underline;
  // The terminal's cursor inverts the cell, so inverting it here would hide that.
  return isAlike ? styleId({ ...upper, underline: !upper.underline }) : id;
}
