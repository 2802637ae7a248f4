import { Damage, littleEndian, lowWord, type Reader, type Steps } from './reader.js';

const MAGIC_AND_METHOD = 0x088b1f;
const HAS_CRC = 0x02;
const HAS_EXTRA = 0x04;
const HAS_NAME = 0x08;
const HAS_COMMENT = 0x10;
const RESERVED = 0xe0;

/** All that comes before a member's DEFLATE stream. It gives no bytes. */
export const gzipHeader: Reader = {
  *read({ input, checksum }) {
    const crc = checksum('crc32');
    function* read(count: number): Steps<Uint8Array> {
      const bytes = yield* input.read(count);
      crc.update(bytes);
      return bytes;
    }
    function* skipText(): Steps {
      for (let zero = -1; zero < 0;) {
        yield* input.want(1);
        zero = input.bytes.subarray(input.at, input.end).indexOf(0);
        yield* read(zero < 0 ? Math.max(1, input.inHand) : zero + 1);
      }
    }
    if (littleEndian(yield* read(3)) !== MAGIC_AND_METHOD) throw new Damage('it does not start as gzip does');
    const flags = (yield* read(7))[0]!;
    if (flags & RESERVED) throw new Damage('the header has reserved flags set');
    if (flags & HAS_EXTRA) yield* read(littleEndian(yield* read(2)));
    if (flags & HAS_NAME) yield* skipText();
    if (flags & HAS_COMMENT) yield* skipText();
    if (flags & HAS_CRC && (lowWord(crc) & 0xffff) !== (yield* input.number(2)))
      throw new Damage('the CRC of the header is wrong');
  },
};
