import { Bits } from './bzip2-bits.js';
import { Bzip2Block } from './bzip2-block.js';
import { Damage, lowWord, Tally, type Reader, type Steps } from './reader.js';

const MAGIC = 0x425a68;
const BLOCK_MAGIC = 0x314159265359;
const END_MAGIC = 0x177245385090;

function blockOfLevel(level: number): Bzip2Block {
  if (level < 1 || level > 9) throw new Damage('the block size is out of range');
  return new Bzip2Block(level * 100_000);
}

/** False at the end of the stream. */
function* startsBlock(bits: Bits): Steps<boolean> {
  const magic = (yield* bits.read(24)) * 2 ** 24 + (yield* bits.read(24));
  if (magic !== BLOCK_MAGIC && magic !== END_MAGIC)
    throw new Damage('neither a block nor the end comes next');
  return magic === BLOCK_MAGIC;
}

export const bzip2: Reader = {
  checksums: ['crc32-bzip2'],
  *read({ input, take, checksum }) {
    const bits = new Bits(input);
    if ((yield* bits.read(24)) !== MAGIC) throw new Damage('it does not start as bzip2 does');
    const block = blockOfLevel((yield* bits.read(8)) - 0x30);
    let combined = 0;
    while (yield* startsBlock(bits)) {
      const stored = yield* bits.word();
      const crc = checksum('crc32-bzip2');
      yield* block.read(bits, new Tally(take, crc).take);
      if (lowWord(crc) !== stored) throw new Damage('the CRC of a block is wrong');
      combined = (((combined << 1) | (combined >>> 31)) ^ stored) >>> 0;
    }
    if ((yield* bits.word()) !== combined) throw new Damage('the CRC of the stream is wrong');
    if (bits.used > 0) input.at++;
  },
};

/**
 * One block, whose CRC is not verified. Its two properties are the stream's level, from 1 to 9, and how many bits of
 * the first byte come before it. Its length leaves out a last byte that it shares with what follows.
 */
export const bzip2Block: Reader = {
  *read({ input, take, settings: { properties } }) {
    const [level = 0, skipped = 8] = properties ?? [];
    if (properties?.length !== 2 || skipped > 7)
      throw new Damage('a bzip2 block takes a level and a count of bits');
    const bits = new Bits(input);
    if (skipped > 0) yield* bits.read(skipped);
    if (!(yield* startsBlock(bits))) throw new Damage('no block starts here');
    yield* bits.word();
    yield* blockOfLevel(level).read(bits, take);
  },
};
