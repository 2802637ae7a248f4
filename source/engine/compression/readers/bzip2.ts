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
    bits.finishByte();
  },
};

/**
 * One block, from after its CRC. Its three properties are the stream's level, from 1 to 9; how many of its bits share
 * a byte with the CRC, and so come before the input; and those bits. Its last byte may be shared with what follows.
 */
export const bzip2Block: Reader = {
  *read({ input, take, settings: { properties } }) {
    const [level = 0, count = 0, leading = 0] = properties ?? [];
    if (properties?.length !== 3 || count > 7) throw new Damage('a bzip2 block has wrong properties');
    const bits = new Bits(input);
    if (count > 0) bits.putBack(leading, count);
    yield* blockOfLevel(level).read(bits, take);
    bits.finishByte();
  },
};
