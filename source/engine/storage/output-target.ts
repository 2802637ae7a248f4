// Tells what kind of thing an output path is, which decides how write-path.ts writes to it.
import { basename, dirname } from 'node:path';
import { descriptorNamed } from '../base/io/descriptor-names.js';
import { followLink } from '../base/io/files.js';
import { characterDeviceKind } from './sources/character-device.js';
import { kindOf } from './stores/location.js';
import * as fs from './system-calls.js';

export type OutputTarget =
  /** `-`, or a path that leads to a descriptor of this process. */
  | { readonly kind: 'descriptor'; readonly descriptor: number }
  /** A pipe, a terminal, `/dev/null`, or another process's descriptor: written from front to back. */
  | { readonly kind: 'stream' }
  /** Character devices that store what is written to them. */
  | { readonly kind: 'memory' | 'raw-flash' }
  /** Those that a `Store` saves to. A `file` may not exist yet. */
  | { readonly kind: 'file' | 'block' | 'remote' }
  | { readonly kind: 'unwritable'; readonly reason: string };

const MAY_BE_A_DISK =
  'it may be a raw disk, which hexink does not write; save to a file, and write that with dd';
const MAX_LINKS = 40;
const DESCRIPTOR_FOLDER = /^(?:\/dev|\/proc\/([^/]+)(?:\/task\/\d+)?)\/fd$/;

function realFolder(folder: string): string {
  try {
    return fs.realpathSync(folder);
  } catch {
    return folder;
  }
}

/** Follows links one at a time, because the last, from a descriptor to its file, must not be followed. */
function descriptorBehind(path: string): OutputTarget | undefined {
  for (let links = 0; links < MAX_LINKS; links++) {
    const descriptor = descriptorNamed(path);
    if (descriptor !== undefined) return { kind: 'descriptor', descriptor };
    const [folder, name] = [realFolder(dirname(path)), basename(path)];
    const [isDescriptor, owner = 'self'] = DESCRIPTOR_FOLDER.exec(folder) ?? [];
    if (isDescriptor && /^\d{1,9}$/.test(name)) {
      const isOwn = owner === 'self' || `/proc/${owner}` === realFolder('/proc/self');
      return isOwn ? { kind: 'descriptor', descriptor: Number(name) } : { kind: 'stream' };
    }
    if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    path = followLink(path, folder);
  }
  return undefined;
}

function localTarget(path: string): OutputTarget {
  const descriptor = descriptorBehind(path);
  if (descriptor?.kind === 'descriptor') return descriptor;
  const status = fs.statSync(path, { throwIfNoEntry: false });
  if (status?.isBlockDevice()) return { kind: 'block' };
  if (status?.isCharacterDevice()) {
    const kind = characterDeviceKind(path, status);
    return kind === 'unknown' ? { kind: 'unwritable', reason: MAY_BE_A_DISK } : { kind };
  }
  if (descriptor) return descriptor;
  if (status?.isFIFO()) return { kind: 'stream' };
  if (status?.isSocket()) return { kind: 'unwritable', reason: 'it is a socket' };
  if (kindOf(path) === 'generated') return { kind: 'unwritable', reason: 'the kernel makes up its content' };
  return { kind: 'file' };
}

export function outputTargetOf(path: string): OutputTarget {
  if (path === '-') return { kind: 'descriptor', descriptor: 1 };
  try {
    const kind = kindOf(path);
    if (kind === 'remote') return { kind };
    if (kind === 'process') return { kind: 'unwritable', reason: "it is a process's memory" };
    return localTarget(path);
  } catch {
    // Opening it meets the same fault, and names it.
    return { kind: 'file' };
  }
}

export function isStandardOutput(path: string): boolean {
  const target = outputTargetOf(path);
  return target.kind === 'descriptor' && target.descriptor === 1;
}
