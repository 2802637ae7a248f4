// Making an inflater takes ten times as long as inflating a small member of an archive, and Node's public calls make
// one each time. This uses one again through its handle, where Node has that.
import { constants, type createInflate, type InflateRaw } from 'node:zlib';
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
  onerror: (message: string, number: number, code: string) => void;
}

/** `_writeState` holds the room left in the output, and the input left unread. */
type Inflater = InflateRaw & { readonly _handle?: Handle; readonly _writeState?: Uint32Array };

/** As zlib tells it. */
interface Fault {
  readonly message: string;
  readonly code: string;
}

const output = new Uint8Array(1024 * 1024);
const kept = new Map<typeof createInflate, Inflater>();

/** The length of a sound stream that holds less than 1 MiB. Of any other nothing is taken, and its fault may be told. */
export function inflateTiny(
  create: typeof createInflate,
  input: Uint8Array,
  take: Take,
): number | Fault | undefined {
  if (!kept.has(create)) kept.set(create, create());
  const inflater = kept.get(create)!;
  const { _handle: handle, _writeState: left } = inflater;
  if (typeof handle?.writeSync !== 'function' || left?.length !== 2) return undefined;
  let fault: Fault | undefined;
  handle.onerror = (message, _, code) => void (fault = { message, code });
  inflater.reset();
  // When it is told to finish, a stream that does not end is an error.
  handle.writeSync(constants.Z_FINISH, input, 0, input.length, output, 0, output.length);
  if (fault || left[0] === 0) return fault;
  const used = input.length - left[1]!;
  take(output.subarray(0, output.length - left[0]!));
  return used;
}
