// Making an inflater takes ten times as long as inflating a small member of an archive, and Node's public calls make
// one each time. This uses one again through its handle, where Node has that.
import { constants, createInflateRaw, type InflateRaw } from 'node:zlib';
import type { Take } from './decoder.js';

interface Handle {
  writeSync(
    flush: number,
    input: Uint8Array,
    inputStart: number,
    inputLength: number,
    output: Uint8Array,
    outputStart: number,
    outputLength: number,
  ): void;
  onerror: () => void;
}

/** `_writeState` holds the room left in the output, and the input left unread. */
type Inflater = InflateRaw & { readonly _handle?: Handle; readonly _writeState?: Uint32Array };

const output = new Uint8Array(1024 * 1024);
let kept: Inflater | undefined;
let hasFailed = false;

function newInflater(): Inflater {
  const inflater: Inflater = createInflateRaw();
  if (inflater._handle) inflater._handle.onerror = () => void (hasFailed = true);
  return inflater;
}

/** The length of a sound DEFLATE stream that holds less than 1 MiB. For any other it is undefined, and nothing is taken. */
export function inflateTiny(input: Uint8Array, take: Take): number | undefined {
  const inflater = (kept ??= newInflater());
  const { _handle: handle, _writeState: left } = inflater;
  if (typeof handle?.writeSync !== 'function' || left?.length !== 2) return undefined;
  hasFailed = false;
  inflater.reset();
  // When it is told to finish, a stream that does not end is an error.
  handle.writeSync(constants.Z_FINISH, input, 0, input.length, output, 0, output.length);
  if (hasFailed) kept = void inflater.close();
  if (hasFailed || left[0] === 0) return undefined;
  const used = input.length - left[1]!;
  take(output.subarray(0, output.length - left[0]!));
  return used;
}
