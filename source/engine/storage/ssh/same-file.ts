// SFTP has no inode numbers, so whether two handles are on one file has to be found out by trial.
import { Rope } from '../../document/rope.js';
import { fingerprint } from '../save/fingerprint.js';
import { ignoreRefusal } from './sftp-channel.js';
import type { SftpFile } from './sftp-client.js';
import { remoteVersionOf } from './sftp-packet.js';

function fingerprintOf(file: SftpFile, size: bigint): Promise<number> {
  const read = async (offset: bigint, target: Uint8Array): Promise<void> =>
    void target.fill(0, await file.read(offset, target));
  return fingerprint(Rope.over({ size, read }));
}

/** Compares size, time and samples, and changes nothing. */
export async function looksIdentical(held: SftpFile, other: SftpFile): Promise<boolean> {
  const [ours, theirs] = await Promise.all([held.stat(), other.stat()]);
  if (remoteVersionOf(ours) !== remoteVersionOf(theirs)) return false;
  const [first, second] = await Promise.all([
    fingerprintOf(held, ours.size),
    fingerprintOf(other, ours.size),
  ]);
  return first === second;
}

/**
 * Changes the access time through `held`, and checks whether `other` shows it. Undefined if the time cannot be
 * set, as for any user but the owner.
 */
export async function isSameByAccessTime(held: SftpFile, other: SftpFile): Promise<boolean | undefined> {
  const [{ modified }, { accessed }] = await Promise.all([held.stat(), other.stat()]);
  if (modified === undefined || accessed === undefined) return undefined;
  const mark = Math.abs(accessed - 1);
  await held.set({ accessed: mark, modified }).catch(ignoreRefusal);
  // In this order, because a read by anyone may take the mark away again.
  const isShared = (await other.stat()).accessed === mark;
  return (await held.stat()).accessed === mark ? isShared : undefined;
}

/** Writes the first byte of `written` over itself, and looks for the new time in `held`. */
export async function isSameByWrite(held: SftpFile, written: SftpFile): Promise<boolean> {
  const byte = new Uint8Array(1);
  if ((await written.read(0n, byte)) > 0) await written.write(0n, byte);
  const [ours, theirs] = await Promise.all([held.stat(), written.stat()]);
  return remoteVersionOf(ours) === remoteVersionOf(theirs);
}
