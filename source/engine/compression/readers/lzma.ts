import code from '../../../generated/lzma-kernel.js';
import type { Take } from '../decoder.js';
import type { Input } from './input.js';
import { withKernel } from './kernel.js';
import { LzmaSymbols, type LzmaKernel } from './lzma-symbols.js';
import { Damage, littleEndian, PAUSE, type Reader, type Steps, type Stream } from './reader.js';
import type { Window } from './window.js';

const SMALLEST_DICTIONARY = 4096;

function propertiesOf({ settings: { properties } }: Stream, codec: string, size: number): Uint8Array {
  if (properties?.length === size) return properties;
  throw new Damage(`${codec} takes ${size === 1 ? 'one byte' : `${size} bytes`} of properties`);
}

function readLzma({ input, take }: Stream, properties: Uint8Array, size: number): Steps {
  const dictionary = Math.max(littleEndian(properties.subarray(1, 5)), SMALLEST_DICTIONARY);
  return withKernel(code, dictionary, take, (window, kernel?: LzmaKernel) =>
    new LzmaSymbols(properties[0]!, window, kernel).read(input, size, true),
  );
}

/** Without a `size`, it must have an end mark. */
export const rawLzma: Reader = {
  read: (stream) => readLzma(stream, propertiesOf(stream, 'LZMA', 5), stream.settings.size ?? Infinity),
};

export const lzma: Reader = {
  *read(stream) {
    const header = yield* stream.input.read(13);
    const size = header.subarray(5);
    yield* readLzma(stream, header, size.every((byte) => byte === 0xff) ? Infinity : littleEndian(size));
  },
};

// The lowest first byte of a chunk that does each thing. A higher one does all that a lower one does.
const COMPRESSED = 0x80;
const RESETS_STATE = 0xa0;
const SETS_PROPERTIES = 0xc0;
const RESETS_DICTIONARY = 0xe0;

const STORED_AFTER_RESET = 1;
const STORED = 2;

function* chunkSize(input: Input): Steps<number> {
  const bytes = yield* input.read(2);
  return bytes[0]! * 256 + bytes[1]! + 1;
}

function* readChunks(input: Input, window: Window, kernel?: LzmaKernel): Steps {
  let symbols: LzmaSymbols | undefined;
  for (let isFirst = true, control; (control = yield* input.number(1)) !== 0; isFirst = false) {
    if (control > STORED && control < COMPRESSED) throw new Damage('an LZMA2 chunk is of no known kind');
    if (control === STORED_AFTER_RESET || control >= RESETS_DICTIONARY) {
      window.forget();
      symbols = undefined;
    } else if (isFirst) throw new Damage('the first LZMA2 chunk does not reset the dictionary');
    const lowSize = yield* chunkSize(input);
    if (control < COMPRESSED) {
      yield* window.store(input, lowSize);
      continue;
    }
    const packedSize = yield* chunkSize(input);
    if (control >= SETS_PROPERTIES) symbols = new LzmaSymbols(yield* input.number(1), window, kernel);
    else if (control >= RESETS_STATE) symbols?.forget();
    if (!symbols) throw new Damage('an LZMA2 chunk lacks its properties');
    if (symbols.contextBits + symbols.literalPositionBits > 4)
      throw new Damage('the LZMA properties are out of range');
    const end = input.position + packedSize;
    yield* symbols.read(input, (control & 0x1f) * 0x10000 + lowSize, false);
    if (input.position !== end) throw new Damage('an LZMA2 chunk is not of its stated size');
    yield PAUSE;
  }
}

export function readLzma2(input: Input, take: Take, dictionaryCode: number): Steps {
  if (dictionaryCode > 40) throw new Damage('the size of the LZMA2 dictionary is out of range');
  const dictionary = (2 + (dictionaryCode & 1)) * 2 ** (11 + (dictionaryCode >> 1));
  return withKernel(code, dictionary, take, (window, kernel?: LzmaKernel) =>
    readChunks(input, window, kernel),
  );
}

export const lzma2: Reader = {
  read: (stream) => readLzma2(stream.input, stream.take, propertiesOf(stream, 'LZMA2', 1)[0]!),
};
