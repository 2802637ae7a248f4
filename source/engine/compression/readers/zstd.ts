import code from '../../../generated/zstd-kernel.js';
import type { Input } from './input.js';
import { withKernel } from './kernel.js';
import { Damage, lowWord, PAUSE, Refusal, Tally, type Reader, type Steps, type Stream } from './reader.js';
import type { Window } from './window.js';
import { Section } from './zstd-fse.js';
import { loadBlock, type ZstdKernel } from './zstd-kernel.js';
import { Literals } from './zstd-literals.js';
import { Sequences } from './zstd-sequences.js';

const MAGIC = 0xfd2fb528;
const LARGEST_BLOCK = 128 * 1024;
const LARGEST_WINDOW = 2 ** 31;

const HAS_CHECKSUM = 0x04;
const RESERVED = 0x08;
const SINGLE_SEGMENT = 0x20;

const RAW = 0;
const ONE_BYTE = 1;
const COMPRESSED = 2;

interface Header {
  readonly windowSize: number;
  readonly contentSize: number | undefined;
  readonly hasChecksum: boolean;
}

function* readHeader(input: Input): Steps<Header> {
  if ((yield* input.number(4)) !== MAGIC) throw new Damage('it does not start as Zstandard does');
  const flags = yield* input.number(1);
  if (flags & RESERVED) throw new Damage('the frame header has a reserved bit set');
  let windowSize: number | undefined;
  if (!(flags & SINGLE_SEGMENT)) {
    const descriptor = yield* input.number(1);
    windowSize = (8 + (descriptor & 7)) * 2 ** (7 + (descriptor >> 3));
    if (windowSize > LARGEST_WINDOW) throw new Damage('the size of the window is out of range');
  }
  const dictionary = yield* input.number((1 << (flags & 3)) >> 1);
  if (dictionary !== 0) throw new Refusal(`it needs dictionary ${dictionary}`);
  const width = 1 << (flags >> 6);
  const contentSize =
    width > 1 || flags & SINGLE_SEGMENT ? (yield* input.number(width)) + (width === 2 ? 256 : 0) : undefined;
  return { windowSize: windowSize ?? contentSize!, contentSize, hasChecksum: (flags & HAS_CHECKSUM) !== 0 };
}

function* readBlocks(input: Input, header: Header, window: Window, kernel?: ZstdKernel): Steps {
  const { windowSize, contentSize = Infinity } = header;
  const literals = new Literals(kernel);
  const sequences = new Sequences(window, kernel);
  const largestBlock = Math.min(windowSize, LARGEST_BLOCK);
  for (let isLast = false; !isLast;) {
    const word = yield* input.number(3);
    const kind = (word >> 1) & 3;
    const size = word >> 3;
    const room = Math.min(largestBlock, contentSize - window.position) | 0;
    isLast = (word & 1) === 1;
    if (kind > COMPRESSED) throw new Damage('a block is of the reserved type');
    if (size > (kind === COMPRESSED ? LARGEST_BLOCK : room))
      throw new Damage('a block holds more than it may');
    if (kind === RAW) yield* window.store(input, size);
    else if (kind === ONE_BYTE) {
      const byte = yield* input.number(1);
      window.reserve(size);
      window.bytes.fill(byte, window.at, (window.at += size));
    } else if (size > 0) {
      yield* input.read(size);
      const section = kernel
        ? loadBlock(kernel, input, size)
        : new Section(input.view, input.at - size, input.at);
      window.reserve(room);
      literals.read(section, room);
      sequences.read(section, literals, room);
    }
    window.flush();
    yield PAUSE;
  }
}

function* readFrame({ input, take, checksum }: Stream, verifies: boolean): Steps {
  const header = yield* readHeader(input);
  const output = new Tally(take, verifies && header.hasChecksum ? checksum('xxh64') : undefined);
  yield* withKernel(code, header.windowSize, output.take, (window, kernel?: ZstdKernel) =>
    readBlocks(input, header, window, kernel),
  );
  if ((header.contentSize ?? output.size) !== output.size)
    throw new Damage('the content is not of its stated size');
  if (output.checksum && lowWord(output.checksum) !== (yield* input.number(4)))
    throw new Damage('the checksum of the content is wrong');
}

export const zstd: Reader = { read: (stream) => readFrame(stream, true) };

/** It ends before the checksum of the content. */
export const uncheckedZstd: Reader = { read: (stream) => readFrame(stream, false) };
