import { channelsOf } from '../../../engine/base/color.js';
import type { ColorCount } from '../terminal/capabilities.js';
import { nearestOf16, nearestOf256 } from './palette.js';
import { styleOf, type StyleId } from './style.js';

const ATTRIBUTES = [
  ['bold', 1],
  ['dim', 2],
  ['underline', 4],
  ['inverse', 7],
] as const;

/** `base` is 30 for the foreground and 40 for the background. */
function colorCode(color: string | undefined, base: number, colors: ColorCount): string {
  if (!color || color === 'default' || colors === 0) return String(base + 9);
  const isRgb = color.startsWith('#');
  if (isRgb && colors === 'millions') return `${base + 8};2;${channelsOf(color).join(';')}`;
  if (isRgb && colors === 256) return `${base + 8};5;${nearestOf256(color)}`;
  const number = nearestOf16(color);
  if (colors === 8) return String(number === 8 ? base + 9 : base + (number & 7));
  return String(number < 8 ? base + number : base + 52 + number);
}

/** The shortest sequences that take the terminal from one style to another. */
export class StyleChanges {
  private readonly known = new Map<number, string>();

  constructor(
    private readonly colors: ColorCount,
    private readonly hasDim: boolean = true,
  ) {}

  between(from: StyleId, to: StyleId): string {
    const key = from * 2 ** 15 + to;
    let sequence = to < 2 ** 15 ? this.known.get(key) : undefined;
    if (sequence !== undefined) return sequence;
    const [before, after, plain] = [this.codesOf(from), this.codesOf(to), this.codesOf(0)];
    const added = after.filter((code) => !before.includes(code)).join(';');
    const afresh = ['0', ...after.filter((code) => !plain.includes(code))].join(';').replace(/^0$/, '');
    const mustReset = before.slice(2).some((code) => !after.includes(code));
    sequence = mustReset || afresh.length < added.length ? `\x1b[${afresh}m` : added && `\x1b[${added}m`;
    if (to < 2 ** 15) this.known.set(key, sequence);
    return sequence;
  }

  /** True if a space in this style looks like any other, so that it needs no change of style. */
  leavesSpacesPlain(id: StyleId): boolean {
    const { background, underline, inverse } = styleOf(id);
    return !background && !underline && !inverse;
  }

  /** A style with each code in a sequence of its own, which is all that Ink can follow. */
  separately(id: StyleId): string {
    const plain = this.codesOf(0);
    return this.codesOf(id)
      .map((code) => (plain.includes(code) ? '' : `\x1b[${code}m`))
      .join('');
  }

  /** The two colours, then the attributes. */
  private codesOf(id: StyleId): string[] {
    const style = styleOf(id);
    const background = colorCode(style.background, 40, this.colors);
    let foreground = colorCode(style.foreground, 30, this.colors);
    // Two different colours may come out as one where there are only sixteen.
    if (background !== '49' && Number(background) - Number(foreground) === 10) {
      foreground = foreground === '30' ? '37' : '30';
    }
    return [
      foreground,
      background,
      ...ATTRIBUTES.flatMap(([name, code]) =>
        style[name] && (name !== 'dim' || this.hasDim) ? String(code) : [],
      ),
    ];
  }
}
