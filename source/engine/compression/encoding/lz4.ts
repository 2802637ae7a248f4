import { createChecksum } from '../../checksums/checksum.js';
import { Rope } from '../../document/rope.js';
import { CannotReproduce, headOf, littleEndian, repeated, type Encoder } from './encoder.js';
import { runCompressor } from './run-compressor.js';
import { LEAST_SKIPPABLE, skippableFrames, withoutSkippableFrames } from './skippable-frames.js';

const MAGIC = Buffer.of(0x04, 0x22, 0x4d, 0x18);
const LEGACY_MAGIC = Buffer.of(0x02, 0x21, 0x4c, 0x18);
const EMPTY_LEGACY_BLOCK = [1, 0, 0, 0, 0];
/** Of a frame that states no size. */
const PLAIN_HEADER = 7n;

const HAS_DICTIONARY = 0x01;
const HAS_CONTENT_CHECKSUM = 0x04;
const HAS_CONTENT_SIZE = 0x08;
const HAS_BLOCK_CHECKSUMS = 0x10;
const INDEPENDENT_BLOCKS = 0x20;

const LEVELS = ['-1', '-9', '-12', '-11', '-10', '-3'];

/** The program would state no size for a pipe, and another block size for a short input. */
function headerOf(flags: number, blockSize: number, size: bigint): Rope {
  const descriptor = Buffer.of(flags, blockSize, ...littleEndian(size, flags & HAS_CONTENT_SIZE ? 8 : 0));
  const hash = createChecksum('xxh32');
  hash.update(descriptor);
  return Rope.of(Buffer.concat([MAGIC, descriptor, hash.digest().subarray(2, 3)]));
}

/** Starts up to four new frames, and ends in empty blocks. Linux reads both, but no skippable frame. */
function legacyPadding(gap: bigint): Rope | undefined {
  const frames = (5n - (gap % 5n)) % 5n;
  const blocks = (gap - 4n * frames) / 5n;
  return blocks > 0n
    ? repeated([...LEGACY_MAGIC], frames).concat(repeated(EMPTY_LEGACY_BLOCK, blocks))
    : undefined;
}

export const lz4: Encoder = {
  async *attempts(content, { original }, job) {
    const head = await headOf(await withoutSkippableFrames(original, job), 6);
    if (LEGACY_MAGIC.equals(head.subarray(0, 4))) {
      for (const level of LEVELS) yield await runCompressor('lz4', ['-q', '-l', level], content, job);
      return;
    }
    if (!MAGIC.equals(head.subarray(0, 4))) throw new CannotReproduce('lz4', 'it has no header');
    const [flags = 0, blockSize = 0] = head.subarray(4);
    if (flags & HAS_DICTIONARY) throw new CannotReproduce('lz4', 'it needs a dictionary');
    const kept = [
      `-B${blockSize >> 4}`,
      ...(flags & INDEPENDENT_BLOCKS ? [] : ['-BD']),
      ...(flags & HAS_BLOCK_CHECKSUMS ? ['-BX'] : []),
      ...(flags & HAS_CONTENT_CHECKSUM ? [] : ['--no-frame-crc']),
    ];
    for (const level of LEVELS) {
      const frame = await runCompressor('lz4', ['-q', level, ...kept], content, job);
      yield frame.splice(0n, PLAIN_HEADER, headerOf(flags, blockSize, content.size));
    }
  },

  async pad(stream, gap) {
    if (MAGIC.equals(await headOf(stream, 4)))
      return gap >= LEAST_SKIPPABLE ? stream.concat(skippableFrames(gap)) : undefined;
    const padding = legacyPadding(gap);
    return padding && stream.concat(padding);
  },
};
