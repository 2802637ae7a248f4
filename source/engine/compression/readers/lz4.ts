import { Input } from './input.js';
import { LZ4_WINDOW, readLz4Block } from './lz4-block.js';
import {
  CutShort,
  cutShort,
  Damage,
  lowWord,
  Tally,
  type Reader,
  type Steps,
  type Stream,
} from './reader.js';
import { Window } from './window.js';

const MAGIC = 0x184d2204;
const LEGACY_MAGIC = 0x184c2102;
const LEGACY_BLOCK = 8 * 1024 * 1024;
const LARGEST_PACKED_LEGACY_BLOCK = LEGACY_BLOCK + Math.floor(LEGACY_BLOCK / 255) + 16;
const TRIAL = 4096;

const HAS_DICTIONARY = 0x01;
const HAS_CONTENT_CHECKSUM = 0x04;
const HAS_CONTENT_SIZE = 0x08;
const HAS_BLOCK_CHECKSUMS = 0x10;
const INDEPENDENT_BLOCKS = 0x20;
const STORED = 2 ** 31;

/** Whether the input holds a block of this size after its next four bytes, to judge by the block's start. */
function* blockFollows(input: Input, size: number): Steps<boolean> {
  if (input.position + 4 + size > input.size) return false;
  const length = Math.min(size, TRIAL);
  yield* input.want(4 + length);
  const start = Input.of(input.bytes.subarray(input.at + 4, input.at + 4 + length));
  const window = new Window(LZ4_WINDOW, () => {});
  try {
    yield* readLz4Block(start, window, size, LEGACY_BLOCK);
    return window.position > 0;
  } catch (error) {
    return error instanceof CutShort && length < size;
  }
}

/**
 * Nothing marks the end of a legacy frame. Other bytes are likely after a block that is not full, and Linux appends
 * the size of the content. There it goes on only if a block does follow.
 */
function* readLegacyBlocks({ input, take }: Stream): Steps {
  const output = new Tally(take);
  const window = new Window(LZ4_WINDOW, output.take);
  while (yield* input.want(4)) {
    const size = input.view.getUint32(input.at, true);
    if (size === 0 || size > LARGEST_PACKED_LEGACY_BLOCK) return;
    const mayEnd = size === output.size || output.size % LEGACY_BLOCK !== 0;
    if (mayEnd && !(yield* blockFollows(input, size))) return;
    input.at += 4;
    window.forget();
    yield* readLz4Block(input, window, size, LEGACY_BLOCK);
  }
  if (input.inHand > 0 && output.size % LEGACY_BLOCK === 0) throw cutShort();
}

function hashOf(stream: Stream, bytes: Uint8Array): number {
  const hash = stream.checksum('xxh32');
  hash.update(bytes);
  return lowWord(hash);
}

function* readFrame(stream: Stream, verifies: boolean): Steps {
  const { input } = stream;
  const magic = yield* input.number(4);
  if (magic === LEGACY_MAGIC) return yield* readLegacyBlocks(stream);
  if (magic !== MAGIC) throw new Damage('it does not start as LZ4 does');

  const [flags = 0, sizeCode = 0] = yield* input.read(2);
  if ((flags & 0xc2) !== 0x40 || (sizeCode & 0xcf) !== 0x40)
    throw new Damage('the frame descriptor has a wrong version or reserved bits');
  const room = 1 << (8 + 2 * (sizeCode >> 4));
  const optional = yield* input.read((flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0));
  const descriptor = Buffer.from([flags, sizeCode, ...optional]);
  // As for the real tool, a size of 0 is one that is not known.
  const statedSize = flags & HAS_CONTENT_SIZE ? Number(descriptor.readBigUInt64LE(2)) : 0;
  const headerChecksum = yield* input.number(1);
  if (verifies && headerChecksum !== ((hashOf(stream, descriptor) >> 8) & 0xff))
    throw new Damage('the checksum of the frame descriptor is wrong');

  const output = new Tally(
    stream.take,
    verifies && flags & HAS_CONTENT_CHECKSUM ? stream.checksum('xxh32') : undefined,
  );
  const window = new Window(LZ4_WINDOW, output.take);
  for (let word; (word = yield* input.number(4)) !== 0;) {
    const size = word % STORED;
    if (size > room) throw new Damage('a block is larger than the frame allows');
    let hash: number | undefined;
    if (verifies && flags & HAS_BLOCK_CHECKSUMS && (yield* input.want(size)))
      hash = hashOf(stream, input.bytes.subarray(input.at, input.at + size));
    if (flags & INDEPENDENT_BLOCKS) window.forget();
    yield* word >= STORED ? window.store(input, size) : readLz4Block(input, window, size, room);
    if (flags & HAS_BLOCK_CHECKSUMS && (yield* input.number(4)) !== hash && verifies)
      throw new Damage('the checksum of a block is wrong');
  }
  if (statedSize !== 0 && statedSize !== output.size)
    throw new Damage('the content is not of its stated size');
  if (output.checksum && lowWord(output.checksum) !== (yield* input.number(4)))
    throw new Damage('the checksum of the content is wrong');
}

export const lz4: Reader = { read: (stream) => readFrame(stream, true) };

/** It verifies no checksum, and ends before that of the content. */
export const uncheckedLz4: Reader = { read: (stream) => readFrame(stream, false) };
