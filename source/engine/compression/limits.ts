import { HexinkError } from '../base/errors.js';
import { formatSize } from '../base/text/format.js';
import type { Take } from './decoder.js';

const FREE_SIZE = 2 ** 30;
const RATIO = 100;

/** How many streams deep `scan` and `open-inside` go. */
export const NESTING_LIMIT = 16;

/** The data is taken for a bomb. */
export class TooMuchDecoded extends HexinkError {}

/** How much may be decoded from so many stored bytes, by all the streams in them together. */
export class DecodingBudget {
  private readonly limit: number;
  private spent = 0;

  constructor(storedSize: bigint) {
    this.limit = FREE_SIZE + RATIO * Number(storedSize);
  }

  /** Counts what passes, and throws once it is too much. */
  counting(take: Take): Take {
    return (bytes) => {
      if ((this.spent += bytes.length) > this.limit)
        throw new TooMuchDecoded(
          `decoding passes the limit of ${formatSize(BigInt(FREE_SIZE))} and ${RATIO} times the stored size`,
        );
      take(bytes);
    };
  }
}
