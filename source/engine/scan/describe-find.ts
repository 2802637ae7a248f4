import { formatOffset } from '../base/text/format.js';
import type { AddressMap } from '../document/byte-source.js';
import type { Find } from './find.js';

export type Place = Pick<Find, 'offset' | 'within'>;

/** The offsets of the streams around a place, and then its own. Only the first is in the document, and is an address. */
function pathOf({ offset, within }: Place, addresses: AddressMap): bigint[] {
  const [outermost, ...inner] = [...within.map((stream) => stream.offset), offset];
  return [addresses.toAddress(outermost), ...inner];
}

/** `0x00001000/0x00000040`. */
export const showPlace = (place: Place, addresses: AddressMap, separator: string = '/'): string =>
  pathOf(place, addresses).map(formatOffset).join(separator);

/** The line and the JSON by which a find is told. The line is not yet safe to show. */
export interface FindAnswer {
  readonly text: string;
  readonly data: Readonly<Record<string, unknown>>;
}

export function answerOf(find: Find, addresses: AddressMap): FindAnswer {
  const { size, format, description } = find;
  const within = pathOf(find, addresses);
  const offset = within.pop();
  return {
    text: `${showPlace(find, addresses)} ${String(size).padStart(10)}  ${format.padEnd(8)}  ${description}`,
    data: { offset, size, format, description, ...(within.length > 0 && { within }) },
  };
}
