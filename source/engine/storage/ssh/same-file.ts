// SFTP has no inode numbers, so whether two handles are on one file has to be found out by trial.
import { UnreadableError } from '../../base/errors.js';
import { rangeAt } from '../../base/range.js';
import { Rope } from '../../document/rope.js';
import { fingerprint } from '../save/fingerprint.js';
import { ignoreRefusal, remoteVersionOf, type Attributes, type RemoteHandle } from './remote-client.js';

/** What `fingerprint` gives for the first `size` bytes. */
export function fingerprintOf(file: RemoteHandle, size: bigint): Promise<number> {
  const read = async (offset: bigint, target: Uint8Array): Promise<void> => {
    if ((await file.read(offset, target).catch(ignoreRefusal)) !== target.length)
      throw new UnreadableError(rangeAt(offset, target.length), 'the server does not give them');
  };
  return fingerprint(Rope.over({ size, read }));
}

/** Compares size, time and samples, and changes nothing. */
export async function looksIdentical(
  held: RemoteHandle,
  others: readonly RemoteHandle[],
  size: bigint,
): Promise<boolean> {
  const looks = await Promise.all(
    [held, ...others].map(async (file) => {
      const [attributes, samples] = await Promise.all([file.stat(), fingerprintOf(file, size)]);
      return `${attributes.inode} ${remoteVersionOf(attributes)} ${samples}`;
    }),
  );
  return new Set(looks).size === 1;
}

/** Undefined if the server tells no inode numbers. */
export function isSameByInode({ inode }: Attributes, theirs: readonly Attributes[]): boolean | undefined {
  return inode === undefined ? undefined : theirs.every((other) => other.inode === inode);
}

/**
 * Changes the access time through `held`, and checks whether the others show it. `ours` and `theirs` are what they
 * showed just now. Undefined if the time cannot be set, as for any user but the owner.
 */
export async function isSameByAccessTime(
  held: RemoteHandle,
  others: readonly RemoteHandle[],
  ours: Attributes,
  theirs: readonly Attributes[],
): Promise<boolean | undefined> {
  const { modified } = ours;
  const times = [ours, ...theirs].map(({ accessed }) => accessed ?? NaN);
  const mark = Math.min(...times) > 0 ? Math.min(...times) - 1 : Math.max(...times) + 1;
  if (modified === undefined || Number.isNaN(mark)) return undefined;
  // The held one last, because a read by anyone may take the mark away again.
  const look = async (): Promise<boolean | undefined> => {
    const shown = await Promise.all(
      [...others, held].map(async (file) => (await file.stat()).accessed === mark),
    );
    return shown.at(-1) ? shown.every(Boolean) : undefined;
  };
  const [isSet, isShared] = await Promise.all([
    held.set({ accessed: mark, modified }).then(() => true, ignoreRefusal),
    look(),
  ]);
  // A server may answer for different handles out of order.
  return isShared || (isSet && look());
}

/** Empty if the file is. */
export async function firstByteOf(file: RemoteHandle): Promise<Uint8Array> {
  const byte = new Uint8Array(1);
  return byte.subarray(0, await file.read(0n, byte));
}

/** Writes the first byte of `written` over itself, and looks for the new time in `held`. */
export async function isSameByWrite(
  held: RemoteHandle,
  written: RemoteHandle,
  firstByte: Uint8Array,
): Promise<boolean> {
  const look = async (): Promise<boolean> => {
    const [theirs, ours] = await Promise.all([written.stat(), held.stat()]);
    return remoteVersionOf(ours) === remoteVersionOf(theirs);
  };
  const [, isSame] = await Promise.all([firstByte.length > 0 && written.write(0n, firstByte), look()]);
  return isSame || look();
}
