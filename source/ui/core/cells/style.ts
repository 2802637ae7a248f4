export const COLOR_NAMES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'].flatMap(
  (name) => [name, `${name}Bright`],
);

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
