import { HexinkError } from '../errors.js';
import { formatDate, parseDate, partsOf, type Moment } from './calendar.js';
import { ISO, noValue, type Codec, type Sign } from './codec.js';

/** How one type stores a moment. */
export interface DateFormat extends Pick<Codec, 'name' | 'label' | 'summary' | 'size'> {
  /** The first and the last moment that it holds. */
  readonly limits: readonly [first: Moment, last: Moment];
  /** It holds only multiples of this. */
  readonly step: Moment;
  /** For a type that is stored as a plain count of steps. */
  readonly counter?: Sign;
  read(bytes: Uint8Array, littleEndian: boolean): Moment | undefined;
  /** Is given only moments that it can hold. */
  write(moment: Moment, littleEndian: boolean, old?: Uint8Array): Uint8Array;
}

/** A moment that the type cannot hold exactly is refused, never rounded. */
export function dateCodec(format: DateFormat): Codec {
  const { name, label, summary, size, step, counter } = format;
  return {
    kind: 'date',
    name,
    label,
    summary,
    example: '2024-01-31T12:00:00Z',
    size,
    step,
    counter,
    decode(bytes, style) {
      if (bytes.length < size) return undefined;
      const moment = format.read(bytes, style.littleEndian);
      const parts = moment === undefined ? undefined : partsOf(moment);
      if (!parts) return noValue(size, 'not a date');
      const value = formatDate(parts, ISO);
      const isIso = style.dateOrder === ISO.dateOrder && style.dateSeparator === ISO.dateSeparator;
      return { size, text: isIso ? value : formatDate(parts, style), value };
    },
    encode({ text, style, old }) {
      const moment = parseDate(text, style);
      const [first, last] = format.limits;
      if (moment < first || moment > last) {
        const limit = formatDate(partsOf(moment < first ? first : last)!, style);
        throw new HexinkError(`${label} cannot hold a date ${moment < first ? 'before' : 'after'} ${limit}`);
      }
      if (moment % step !== 0n) {
        throw new HexinkError(
          `${text} does not fit ${label}, which counts in steps of ${Number(step) / 1e7} s`,
        );
      }
      return format.write(moment, style.littleEndian, old);
    },
  };
}
