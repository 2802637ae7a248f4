import { Rope } from '../../document/rope.js';
import { CannotReproduce, headOf, repeated, type Encoder } from './encoder.js';
import { runCompressor } from './run-compressor.js';
import { LEAST_SKIPPABLE, skippableFrames, withoutSkippableFrames } from './skippable-frames.js';

const MAGIC = '28b52ffd';
const LONGEST_HEADER = 18;
const FLAGS_AT = 4;
const HAS_CHECKSUM = 0x04;
const SINGLE_SEGMENT = 0x20;
const LEAST_WINDOW_LOG = 10;
const EMPTY_BLOCK = [0, 0, 0];

const LEVELS = [['-3'], ['-12'], ['-19'], ['--ultra', '-22'], ['-19', '--zstd=minMatch=4']];

interface Header {
  readonly flags: number;
  readonly windowSize: number;
  readonly statesSize: boolean;
  readonly dictionaryAt: number;
  readonly end: number;
}

async function readHeader(frame: Rope): Promise<Header> {
  const head = await headOf(frame, LONGEST_HEADER);
  if (head.toString('hex', 0, 4) !== MAGIC) throw new CannotReproduce('zstd', 'it has no header');
  const [flags = 0, window = 0] = head.subarray(FLAGS_AT);
  const isSingle = (flags & SINGLE_SEGMENT) !== 0;
  const dictionaryAt = FLAGS_AT + (isSingle ? 1 : 2);
  const sizeAt = dictionaryAt + ((1 << (flags & 3)) >> 1);
  if (head.subarray(dictionaryAt, sizeAt).some(Boolean))
    throw new CannotReproduce('zstd', 'it needs a dictionary');
  const width = flags >> 6 > 0 || isSingle ? 1 << (flags >> 6) : 0;
  const end = sizeAt + width;
  const size =
    head.subarray(sizeAt, end).reduceRight((sum, byte) => sum * 256 + byte, 0) + (width === 2 ? 256 : 0);
  const windowSize = isSingle ? size : (8 + (window & 7)) * 2 ** (7 + (window >> 3));
  return { flags, windowSize, statesSize: width > 0, dictionaryAt, end };
}

export const zstd: Encoder = {
  async *attempts(content, { original }, job) {
    const { flags, windowSize, statesSize } = await readHeader(await withoutSkippableFrames(original, job));
    // A frame that states a size within its window needs a window of just that size.
    const round = statesSize && content.size <= windowSize ? Math.ceil : Math.floor;
    const kept = [
      flags & HAS_CHECKSUM ? '--check' : '--no-check',
      ...(statesSize ? [] : ['--no-content-size']),
      `--stream-size=${content.size}`,
    ];
    const window = `--zstd=wlog=${Math.max(LEAST_WINDOW_LOG, round(Math.log2(windowSize)))}`;
    for (const level of LEVELS)
      yield await runCompressor('zstd', ['-q', '--single-thread', ...kept, ...level, window], content, job);
  },

  async pad(stream, gap) {
    if (gap >= LEAST_SKIPPABLE) return stream.concat(skippableFrames(gap));
    // Empty blocks take three bytes each. The number of a dictionary takes one or two, and 0 means none.
    const { flags, dictionaryAt, end } = await readHeader(stream);
    return stream
      .splice(BigInt(end), 0n, repeated(EMPTY_BLOCK, gap / 3n))
      .splice(BigInt(dictionaryAt), 0n, repeated([0], gap % 3n))
      .splice(BigInt(FLAGS_AT), 1n, Rope.of(Uint8Array.of(flags | Number(gap % 3n))));
  },
};
