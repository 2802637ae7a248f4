// From a style's colours to the numbers of a terminal's palette.
import { channelsOf } from '../../../engine/base/color.js';

export const COLOR_NAMES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'].flatMap(
  (name) => [name, `${name}Bright`],
);

/** The number, 0 to 15, of the terminal's own colour that has this name or is like this `#RRGGBB`. */
export function nearestOf16(color: string): number {
  const position = COLOR_NAMES.indexOf(color);
  if (position >= 0) return (position >> 1) + (position & 1) * 8;
  const channels = channelsOf(color);
  const [low, high] = [Math.min(...channels), Math.max(...channels)];
  if (high - low < 30) return high < 64 ? 0 : high < 160 ? 8 : high < 232 ? 7 : 15;
  const hue = channels.reduce((bits, value, index) => bits | (value * 2 > low + high ? 1 << index : 0), 0);
  return low + high > 330 ? hue + 8 : hue;
}

export function nearestOf256(color: string): number {
  const channels = channelsOf(color);
  const [low, high] = [Math.min(...channels), Math.max(...channels)];
  if (high - low < 8 && low > 4 && high < 243) return 232 + Math.round((low - 8) / 10);
  const level = (value: number): number => (value < 48 ? 0 : value < 115 ? 1 : Math.floor((value - 35) / 40));
  return 16 + channels.reduce((index, value) => index * 6 + level(value), 0);
}
