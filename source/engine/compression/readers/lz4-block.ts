import type { Input } from './input.js';
import { cutShort, Damage, PAUSE, type Reader, type Steps } from './reader.js';
import { LONG_COPY, STEP, Window } from './window.js';

export const LZ4_WINDOW = 64 * 1024;

const SHORTEST_MATCH = 4;
/** A block ends with at least this many literals. */
const LAST_LITERALS = 5;
/** No match starts this near the end of the room for output. */
const LAST_MATCH_GAP = 12;
/** A length of this value goes on in further bytes. */
const LONG = 15;

/**
 * Decodes sequences for as long as they lie wholly before `inputStop` and `stop`, and need at most one more byte
 * for each length. That is nearly all of them, and it leaves the others to `readSequence`.
 */
function decodeUsualSequences(input: Input, window: Window, inputStop: number, stop: number): void {
  const { bytes, view: source } = input;
  const { view: target } = window;
  let from = input.at;
  let { at } = window;
  while (from < inputStop) {
    const token = bytes[from++]!;
    let literals = token >> 4;
    if (literals === LONG) literals += bytes[from++]!;
    let next = from + literals + 2;
    if (next >= inputStop || literals === LONG + 255) return;
    const distance = source.getUint16(next - 2, true);
    let length = token & LONG;
    if (length === LONG) length += bytes[next++]!;
    if (distance === 0 || length === LONG + 255 || at + literals + length + SHORTEST_MATCH > stop) return;
    if (literals >= LONG_COPY) window.bytes.set(bytes.subarray(from, from + literals), at);
    else
      for (let index = 0; index < literals; index += 4)
        target.setInt32(at + index, source.getInt32(from + index, true), true);
    input.at = from = next;
    window.repeat((at += literals), distance, length + SHORTEST_MATCH);
    window.at = at += length + SHORTEST_MATCH;
  }
}

/** Where a block must end, in its input and in the window's output. */
interface Bounds {
  readonly inputEnd: number;
  readonly outputEnd: number;
  /** The block ends once it has filled that room, whatever input is left. */
  readonly isExact: boolean;
}

function* readLength(input: Input, length: number, inputEnd: number): Steps<number> {
  for (let byte = length === LONG ? 255 : 0; byte === 255; length += byte) {
    if (input.inHand === 0 && !(yield* input.want(1))) throw cutShort();
    if (input.position >= inputEnd) throw new Damage('a sequence runs past the end of its block');
    byte = input.bytes[input.at++]!;
  }
  return length;
}

/** One sequence of any kind. False if it was the last. */
function* readSequence(
  input: Input,
  window: Window,
  { inputEnd, outputEnd, isExact }: Bounds,
): Steps<boolean> {
  const token = yield* input.number(1);
  const literals = yield* readLength(input, token >> 4, inputEnd);
  if (input.position + literals > inputEnd && inputEnd < input.size)
    throw new Damage('a sequence runs past the end of its block');
  if (window.position + literals > outputEnd) throw new Damage('a block holds more than it may');
  yield* window.store(input, literals);
  if (isExact ? window.position === outputEnd : input.position === inputEnd) return false;

  const distance = yield* input.number(2);
  if (distance === 0) throw new Damage('a match has a distance of 0');
  let length = SHORTEST_MATCH + (yield* readLength(input, token & LONG, inputEnd));
  if (window.position + Math.max(LAST_MATCH_GAP, length + LAST_LITERALS) > outputEnd)
    throw new Damage('a block holds more than it may');
  if (input.position + 1 + LAST_LITERALS > inputEnd)
    throw inputEnd < input.size ? new Damage('a block does not end with literals') : cutShort();
  for (let part; (part = Math.min(length, STEP)) > 0; length -= part) {
    window.reserve(part);
    window.repeat(window.at, distance, part);
    window.at += part;
    window.flush();
    yield PAUSE;
  }
  return true;
}

/** A block of `packedSize` bytes that holds at most `room`, or exactly that. */
export function* readLz4Block(
  input: Input,
  window: Window,
  packedSize: number,
  room: number,
  isExact: boolean = false,
): Steps {
  const bounds: Bounds = {
    inputEnd: input.position + packedSize,
    outputEnd: window.position + room,
    isExact,
  };
  do {
    const packedLeft = Math.min(input.inHand, bounds.inputEnd - input.position);
    const step = Math.min(STEP, 4 * packedLeft + window.position);
    window.reserve(step);
    const stop = window.at + Math.min(step, bounds.outputEnd - LAST_MATCH_GAP - window.position);
    try {
      decodeUsualSequences(input, window, input.at + packedLeft - 1 - LAST_LITERALS, stop);
    } finally {
      window.flush();
    }
  } while (yield* readSequence(input, window, bounds));
}

/** A block does not mark its end. Without a `size`, it takes all of its input. */
export const lz4Block: Reader = {
  read: ({ input, take, settings: { size } }) =>
    readLz4Block(input, new Window(LZ4_WINDOW, take), input.size, size ?? Infinity, size !== undefined),
};
