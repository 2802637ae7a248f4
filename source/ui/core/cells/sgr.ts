import { channelsOf } from '../../../engine/base/color.js';
import type { ColorCount } from '../terminal/capabilities.js';
import { COLOR_NAMES, styleOf, type StyleId } from './style.js';

const ATTRIBUTES = [
  ['bold', 1],
  ['dim', 2],
  ['underline', 4],
  ['inverse', 7],
] as const;

/** The number, 0 to 15, of one of the terminal's own colours that is like `#RRGGBB`. */
function nearestOf16(color: string): number {
  const channels = channelsOf(color);
  const [low, high] = [Math.min(...channels), Math.max(...channels)];
  if (high - low < 30) return high < 64 ? 0 : high < 160 ? 8 : high < 232 ? 7 : 15;
  const hue = channels.reduce((bits, value, index) => bits | (value * 2 > low + high ? 1 << index : 0), 0);
  return low + high > 330 ? hue + 8 : hue;
}

function nearestOf256(color: string): number {
  const channels = channelsOf(color);
  const [low, high] = [Math.min(...channels), Math.max(...channels)];
  if (high - low < 8 && low > 4 && high < 243) return 232 + Math.round((low - 8) / 10);
  const level = (value: number): number => (value < 48 ? 0 : value < 115 ? 1 : Math.floor((value - 35) / 40));
  return 16 + channels.reduce((index, value) => index * 6 + level(value), 0);
}

/** `base` is 30 for the foreground and 40 for the background. */
function colorCode(color: string | undefined, base: number, colors: ColorCount): string {
  if (!color || color === 'default' || colors === 0) return String(base + 9);
  const isRgb = color.startsWith('#');
  if (isRgb && colors === 'millions') return `${base + 8};2;${channelsOf(color).join(';')}`;
  if (isRgb && colors === 256) return `${base + 8};5;${nearestOf256(color)}`;
  const position = COLOR_NAMES.indexOf(color);
  const number = isRgb ? nearestOf16(color) : (position >> 1) + (position & 1) * 8;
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
