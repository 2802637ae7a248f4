// The files that hexink keeps for its user. They are private, and are never made under another user's folder.
import { dirname } from 'node:path';
import { isUnderAnotherUser } from '../base/io/folders.js';
import { randomToken } from '../base/random-token.js';
import { descriptorSink } from './sink.js';
import { removeQuietly } from './sync-and-cleanup.js';
import * as fs from './system-calls.js';

/** True for a real folder that this user owns. Files in any other could have been planted, and are not trusted. */
export function isPrivate(folder: string): boolean {
  const status = fs.lstatSync(folder, { throwIfNoEntry: false });
  return status?.isDirectory() === true && status.uid === (process.geteuid?.() ?? status.uid);
}

/** Node's recursive `mkdir` never returns for a path under /proc. */
function makeFolder(folder: string): void {
  if (fs.lstatSync(folder, { throwIfNoEntry: false })) return;
  makeFolder(dirname(folder));
  try {
    fs.mkdirSync(folder, 0o700);
  } catch (error) {
    if (!isPrivate(folder)) throw error;
  }
}

/** Makes a folder that only this user can read, unless they have it already. */
export function makeOwnFolder(folder: string): void {
  if (isUnderAnotherUser(folder)) throw new Error(`${folder} belongs to another user`);
  makeFolder(folder);
  if (!isPrivate(fs.realpathSync(folder))) throw new Error(`${folder} belongs to another user`);
}

/** Opens a file that only this user can read, making its folder if need be. */
export function openOwnFile(path: string, flags: 'wx+' | 'a'): number {
  makeOwnFolder(dirname(path));
  return fs.openSync(path, flags, 0o600);
}

function writeAndClose(descriptor: number, path: string, content: Uint8Array | string, sync: boolean): void {
  try {
    descriptorSink(descriptor, path)(content);
    if (sync) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function appendToOwnFile(path: string, text: string): void {
  writeAndClose(openOwnFile(path, 'a'), path, text, false);
}

/** The file is wholly old or wholly new at every instant. */
export function replaceOwnFile(path: string, content: Uint8Array | string): void {
  const sibling = `${path}.${randomToken()}`;
  try {
    writeAndClose(openOwnFile(sibling, 'wx+'), path, content, true);
    fs.renameSync(sibling, path);
  } catch (error) {
    removeQuietly(sibling);
    throw error;
  }
}

export function renameOwnFile(from: string, to: string): void {
  fs.renameSync(from, to);
}

export function removeOwnFile(path: string): void {
  if (fs.existsSync(path) && !removeQuietly(path)) throw new Error(`${path} cannot be removed`);
}
