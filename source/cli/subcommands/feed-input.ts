import type { RangeSpec } from '../../commands/core/grammar/offset.js';
import { rangeOfStream } from '../../commands/storage/await-stream.js';
import { Cancelled, describeError, HexinkError } from '../../engine/base/errors.js';
import { fstatSync } from '../../engine/base/io/files.js';
import type { Job } from '../../engine/base/job.js';
import { MAX_SIZE, type Range } from '../../engine/base/range.js';
import { formatOffset } from '../../engine/base/text/format.js';
import { openDecoded } from '../../engine/convert/open-decoded.js';
import { addressesFrom, type AddressMap } from '../../engine/document/byte-source.js';
import { Document } from '../../engine/document/document.js';
import type { Rope } from '../../engine/document/rope.js';
import { ropeFeed, type Feed } from '../../engine/dump/feed.js';
import { inputChunks, isStream } from '../../engine/storage/stores/input-chunks.js';
import { displayName } from '../../engine/storage/stores/location.js';
import { printWarning, reportFailure, type ExitStatus } from '../core/exit-status.js';
import { expandPaths } from '../core/expand-paths.js';

/** One FILE of a subcommand that reads from front to back. */
export interface FeedInput {
  readonly name: string;
  readonly feed: Feed;
  readonly range: Range;
  readonly addresses: AddressMap;
  /** Absent for a stream that is read as it arrives. */
  readonly content?: Rope;
}

export interface InputOptions {
  readonly range?: RangeSpec;
  readonly base?: bigint;
  /** The work needs `content`, so a stream must be read to its end first. */
  readonly needsContent?: boolean;
}

/** A fault of one input, after which the others can go on. */
class InputError extends HexinkError {}

const asInputError = (error: unknown, name: string): unknown => {
  if (error instanceof Cancelled) return error;
  const cause = describeError(error);
  return new InputError(cause.includes(name) ? cause : `${name}: ${cause}`);
};

/** Its size is known once it has ended. */
class StreamFeed implements Feed {
  size: bigint | undefined;
  private chunk: Uint8Array = new Uint8Array();
  /** The offset just past the chunk. */
  private end = 0n;

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  async read(offset: bigint, target: Uint8Array): Promise<number> {
    while (offset >= this.end) {
      const next = await this.chunks.next();
      if (next.done) return ((this.size = this.end), 0);
      [this.chunk, this.end] = [next.value, this.end + BigInt(next.value.length)];
    }
    const part = this.chunk.subarray(Number(offset - this.end)).subarray(0, target.length);
    target.set(part);
    return part.length;
  }
}

/** Turns a failure to read into an `InputError`, unless it is only a gap. */
function withInputErrors(feed: Feed, name: string): Feed {
  return {
    get size() {
      return feed.size;
    },
    async read(offset, target) {
      try {
        return await feed.read(offset, target);
      } catch (error) {
        throw (error as { isGap?: boolean }).isGap ? error : asInputError(error, name);
      }
    },
  };
}

type Opened = readonly [input: FeedInput, close: () => Promise<unknown>];

function openStream(location: string, range: Range, base: bigint, job: Job): Opened {
  const [name, addresses] = [displayName(location), addressesFrom(base)];
  const chunks = inputChunks(location, job, { start: 0n, end: range.end });
  const feed = withInputErrors(new StreamFeed(chunks), name);
  const close = async (): Promise<void> => {
    await chunks.return(undefined);
    if (feed.size === undefined || feed.size >= (range.end === MAX_SIZE ? range.start : range.end)) return;
    throw new InputError(`${name}: the range is past the end (${formatOffset(base + feed.size)})`);
  };
  return [{ name, feed, range, addresses }, close];
}

async function open(
  location: string,
  { range, base, needsContent }: InputOptions,
  job: Job,
): Promise<Opened> {
  if (!needsContent && isStream(location)) {
    const known = range ? rangeOfStream(range, base) : { start: 0n, end: MAX_SIZE };
    if (known) return openStream(location, known, base ?? 0n, job);
  }
  const options = {
    readOnly: true,
    format: 'bin',
    job,
    warn: printWarning,
  } as const;
  const document = new Document(await openDecoded(location, options));
  document.setBase(base);
  const { name, content, bounds, addresses } = document;
  const feed = withInputErrors(ropeFeed(content), name);
  return [
    { name, feed, content, addresses, range: range?.({ bounds, addresses, caret: 0n }) ?? bounds },
    () => document.close(),
  ];
}

/** The FILE arguments of a subcommand. One that fails is reported, and the rest go on. */
export class FeedInputs {
  status: ExitStatus = 0;
  locations: string[] = [];

  /** No word at all means standard input, unless that is the keyboard or `/dev/null`. */
  static async of(words: readonly string[], recursive: boolean = false): Promise<FeedInputs> {
    if (words.length === 0 && fstatSync(0).isCharacterDevice()) throw new HexinkError('no FILE was given');
    const inputs = new FeedInputs();
    const onError = (error: HexinkError): void => void (inputs.status = reportFailure(error));
    inputs.locations = await expandPaths(words.length > 0 ? words : ['-'], { recursive, onError });
    return inputs;
  }

  async forEach(options: InputOptions, job: Job, work: (input: FeedInput) => Promise<void>): Promise<void> {
    for (const location of this.locations) {
      try {
        const [input, close] = await open(location, options, job).catch((error: unknown) => {
          throw asInputError(error, displayName(location));
        });
        await work(input).finally(close);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.status = reportFailure(error);
      }
    }
  }
}
