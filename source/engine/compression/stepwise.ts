// Makes a `Decoder` of a reader, which knows neither ropes nor jobs.
import { HexinkError } from '../base/errors.js';
import { createChecksum as checksum } from '../checksums/checksum.js';
import { DamagedStream, type Decoder, type Take } from './decoder.js';
import { CutShort, Damage, Input, READERS, Refusal } from './readers/all-readers.js';
import type { Reader } from './readers/reader.js';

/** Reads start small, for the many streams that are short or no streams at all. */
const FIRST_READ = 4096;
const LARGEST_READ = 256 * 1024;
const MOST_AT_ONCE = 4 * 1024 * 1024;

export type ReaderName = keyof typeof READERS;

class TooLarge extends Error {}

function forUser(error: unknown, { position, size }: Input): unknown {
  if (error instanceof Damage)
    return new DamagedStream(error.message, error instanceof CutShort ? size : Math.min(position, size));
  if (error instanceof Refusal) return new HexinkError(`cannot decode the compressed data: ${error.message}`);
  return error;
}

/** Runs `work`, and passes on what it gave once it has ended, unless that is too much. */
function holdingBack(take: Take, work: (hold: Take) => number): number | undefined {
  let held: Uint8Array[] = [];
  let size = 0;
  try {
    return work((bytes) => {
      if ((size += bytes.length) > MOST_AT_ONCE) throw new TooLarge();
      held.push(new Uint8Array(bytes));
    });
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    held = [];
    return undefined;
  } finally {
    for (const bytes of held) take(bytes);
  }
}

export function stepwise(name: ReaderName): Decoder {
  const reader: Reader = READERS[name];
  return {
    async decode(rope, take, job, settings = {}) {
      const { start = 0 } = settings;
      const input = new Input(Number(rope.size), start);
      try {
        for (const wanted of reader.read({ input, take, settings, checksum })) {
          await job.checkpoint(input.position, input.size);
          if (wanted <= input.inHand) continue;
          const usual = Math.min(FIRST_READ + input.filled - start, LARGEST_READ);
          await job.wait(
            rope.read(BigInt(input.filled), input.extend(Math.max(wanted - input.inHand, usual))),
          );
        }
      } catch (error) {
        throw forUser(error, input);
      }
      return input.position;
    },
    decodeAtOnce: (bytes, take, settings = {}) =>
      holdingBack(take, (hold) => {
        const input = Input.of(bytes);
        const steps = reader.read({ input, take: hold, settings, checksum });
        try {
          while (!steps.next().done);
        } catch (error) {
          throw forUser(error, input);
        }
        return input.position;
      }),
  };
}
