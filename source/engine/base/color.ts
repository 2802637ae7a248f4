/** Each from 0 to 255, of `#RRGGBB`. */
export function channelsOf(color: string): [red: number, green: number, blue: number] {
  const value = parseInt(color.slice(1), 16);
  return [value >> 16, (value >> 8) & 0xff, value & 0xff];
}

/** Black or white, whichever reads better on `#RRGGBB`. */
export function readableOn(background: string): string {
  const [red, green, blue] = channelsOf(background);
  return red * 0.299 + green * 0.587 + blue * 0.114 > 140 ? '#000000' : '#ffffff';
}
