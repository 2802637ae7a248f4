import type { Algorithm } from '../../checksums/algorithms.js';
import type { Checksum } from '../../checksums/checksum.js';
import type { Take } from '../decoder.js';
import { readLzma2 } from './lzma.js';
import {
  cutShort,
  Damage,
  littleEndian,
  lowWord,
  Tally,
  type Reader,
  type Steps,
  type Stream,
} from './reader.js';
import { createFilter, type Filter } from './xz-filters.js';

const HEADER_MAGIC = Buffer.from('\xfd7zXZ\0', 'latin1');
const FOOTER_MAGIC = 0x5a59;
const LZMA2 = 0x21;
const LONGEST_NUMBER = 9;

/** A check of any other kind is skipped. */
const CHECKS: Readonly<Record<number, Algorithm>> = { 1: 'crc32', 4: 'crc64-xz', 10: 'sha256' };

const checkSize = (kind: number): number => (kind === 0 ? 0 : 4 << Math.floor((kind - 1) / 3));
const isZero = (bytes: Uint8Array): boolean => bytes.every((byte) => byte === 0);
const paddingAfter = (size: number): number => (4 - (size % 4)) % 4;

/** Reads fields from bytes that are all in hand. */
class Fields {
  at = 0;

  constructor(
    readonly bytes: Uint8Array,
    private readonly endsEarly: () => Damage,
  ) {}

  next(count: number): Uint8Array {
    if (this.at + count > this.bytes.length) throw this.endsEarly();
    return this.bytes.subarray(this.at, (this.at += count));
  }

  /** Seven bits to a byte, in as few bytes as it can be. */
  number(): number {
    for (let index = 0, value = 0; index < LONGEST_NUMBER; index++) {
      const byte = this.next(1)[0]!;
      if (byte === 0 && index > 0) break;
      value += (byte & 0x7f) * 128 ** index;
      if (byte < 0x80) return value;
    }
    throw new Damage('a number is wrongly encoded');
  }
}

function verifyCrc(stream: Stream, bytes: Uint8Array, stored: Uint8Array, what: string): void {
  const crc = stream.checksum('crc32');
  crc.update(bytes);
  if (lowWord(crc) !== littleEndian(stored)) throw new Damage(`the CRC of ${what} is wrong`);
}

/** A block's header and data, without the padding and check that follow. */
function* readBlock(stream: Stream, take: Take, verifiesHeader: boolean): Steps {
  const { input } = stream;
  const words = yield* input.number(1);
  if (words === 0) throw new Damage('no block starts here');
  const rest = yield* input.read(4 * words + 3);
  const header = new Fields(
    Uint8Array.of(words, ...rest.subarray(0, -4)),
    () => new Damage('a block header is too short'),
  );
  if (verifiesHeader) verifyCrc(stream, header.bytes, rest.subarray(-4), 'a block header');
  const flags = header.next(2)[1]!;
  if (flags & 0x3c) throw new Damage('a block header has reserved flags set');
  const packedSize = flags & 0x40 ? header.number() : undefined;
  const size = flags & 0x80 ? header.number() : undefined;

  const output = new Tally(take);
  const filters: Filter[] = [];
  const nearest = (): Take => (filters[0] ?? output).take;
  for (let count = flags & 3; count > 0; count--)
    filters.unshift(createFilter(header.number(), header.next(header.number()), nearest()));
  if (header.number() !== LZMA2 || header.number() !== 1) throw new Damage('the last filter is not LZMA2');
  const dictionaryCode = header.next(1)[0]!;
  if (!isZero(header.bytes.subarray(header.at)))
    throw new Damage('the padding of a block header is not zero');

  const start = input.position;
  yield* readLzma2(input, nearest(), dictionaryCode);
  for (const filter of filters) filter.finish();
  if (
    (packedSize !== undefined && packedSize !== input.position - start) ||
    (size ?? output.size) !== output.size
  )
    throw new Damage('a block is not of the size that its header states');
}

/** Stands for a list of sizes of any length, so that the blocks can be compared with the index. */
class SizeList {
  count = 0;

  constructor(readonly hash: Checksum) {}

  add(packedSize: number, size: number): void {
    this.count++;
    this.hash.update(new Uint8Array(Float64Array.of(packedSize, size).buffer));
  }
}

function* readCheckedBlock(stream: Stream, checkKind: number, sizes: SizeList): Steps {
  const { input } = stream;
  const algorithm = CHECKS[checkKind];
  const output = new Tally(stream.take, algorithm && stream.checksum(algorithm));
  const start = input.position;
  yield* readBlock(stream, output.take, true);
  const packedSize = input.position - start;
  if (!isZero(yield* input.read(paddingAfter(packedSize))))
    throw new Damage('the padding of a block is not zero');
  const stored = yield* input.read(checkSize(checkKind));
  const digest = output.checksum?.digest();
  if (digest && !(algorithm === 'sha256' ? digest : digest.reverse()).equals(stored))
    throw new Damage('the check of a block is wrong');
  sizes.add(packedSize + stored.length, output.size);
}

function* readIndex(stream: Stream, blocks: SizeList): Steps {
  const { input } = stream;
  const start = input.position;
  const crc = stream.checksum('crc32');
  function* number(): Steps<number> {
    yield* input.want(LONGEST_NUMBER);
    const fields = new Fields(input.bytes.subarray(input.at, input.end), cutShort);
    const value = fields.number();
    crc.update(yield* input.read(fields.at));
    return value;
  }
  // The zero that marks the index.
  yield* number();
  if ((yield* number()) !== blocks.count) throw new Damage('the index has a wrong number of blocks');
  const listed = new SizeList(stream.checksum('sha256'));
  while (listed.count < blocks.count) listed.add(yield* number(), yield* number());
  if (!listed.hash.digest().equals(blocks.hash.digest()))
    throw new Damage('the index does not match the blocks');
  const padding = yield* input.read(paddingAfter(input.position - start));
  if (!isZero(padding)) throw new Damage('the padding of the index is not zero');
  crc.update(padding);
  if (lowWord(crc) !== (yield* input.number(4))) throw new Damage('the CRC of the index is wrong');
}

export const xz: Reader = {
  *read(stream) {
    const { input } = stream;
    const header = yield* input.read(12);
    if (!HEADER_MAGIC.equals(header.subarray(0, 6))) throw new Damage('it does not start as xz does');
    verifyCrc(stream, header.subarray(6, 8), header.subarray(8), 'the stream header');
    const checkKind = header[7]!;
    if (header[6] !== 0 || checkKind > 15) throw new Damage('the stream header has reserved flags set');

    const blocks = new SizeList(stream.checksum('sha256'));
    while ((yield* input.want(1)) && input.bytes[input.at] !== 0)
      yield* readCheckedBlock(stream, checkKind, blocks);
    const indexStart = input.position;
    yield* readIndex(stream, blocks);
    const indexSize = input.position - indexStart;

    const footer = yield* input.read(12);
    if (littleEndian(footer.subarray(10)) !== FOOTER_MAGIC) throw new Damage('the stream footer is missing');
    verifyCrc(stream, footer.subarray(4, 10), footer.subarray(0, 4), 'the stream footer');
    if (
      4 * (littleEndian(footer.subarray(4, 8)) + 1) !== indexSize ||
      footer[8] !== 0 ||
      footer[9] !== checkKind
    )
      throw new Damage('the stream footer does not match the header and the index');
  },
};

/** It leaves the header's CRC unverified, and ends before the block's padding and check. */
export const xzBlock: Reader = { read: (stream) => readBlock(stream, stream.take, false) };
