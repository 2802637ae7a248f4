import { HexinkError } from '../base/errors.js';
import { statusBehind } from '../base/io/descriptor-names.js';
import { inodeOf } from './file-status.js';
import { imageBehind } from './sources/device-info.js';
import { fstatSync } from './system-calls.js';

/** The files that an output may not replace. Those that cannot be this output may be left out. */
export type Inputs = (output: string | number) => Iterable<string>;

/**
 * An id that is the same under every name of a file or a disk. Undefined for a pipe, a terminal or a missing
 * file.
 */
export function storageIdentity(file: string | number): string | undefined {
  try {
    const status = statusBehind(file === '-' ? 0 : file);
    return status.isBlockDevice() ? `rdev:${status.rdev}` : status.isFile() ? inodeOf(status) : undefined;
  } catch {
    return undefined;
  }
}

/** True if both lead to one file or disk, through whatever links. `-` is standard input. */
export function isSameFile(one: string, other: string | undefined): boolean {
  const identity = storageIdentity(one);
  return identity !== undefined && other !== undefined && identity === storageIdentity(other);
}

/** True if `identity` is that of `input`, or of the image behind it if it is a loop device. */
function holdsInput(identity: string, input: string): boolean {
  const own = storageIdentity(input);
  const image = own?.startsWith('rdev:') ? imageBehind(input) : undefined;
  return own === identity || (image !== undefined && storageIdentity(image) === identity);
}

export function overwritesInputError(path: string): HexinkError {
  return new HexinkError(`${path} is being read, and would be lost; write to another file`);
}

/** Refuses to replace a local file that is one of the inputs. */
export function checkIsNoInput(file: string | number, name: string, inputs: Inputs): void {
  const identity = storageIdentity(file);
  // A file that the shell has just emptied has nothing left to lose.
  if (!identity || (typeof file === 'number' && fstatSync(file).isFile() && !fstatSync(file).size)) return;
  for (const input of inputs(file)) if (holdsInput(identity, input)) throw overwritesInputError(name);
}
