// Tells what kind of thing an output path is, which decides how write-path.ts writes to it.
import { basename, dirname } from 'node:path';
import { followLink } from '../base/io/files.js';
import { kindOf } from './stores/location.js';
import * as fs from './system-calls.js';

export type OutputTarget =
  /** `-`, or a path that leads to a descriptor of this process. */
  | { readonly kind: 'descriptor'; readonly descriptor: number }
  /** A pipe, a terminal, `/dev/null`, or another process's descriptor: written from front to back. */
  | { readonly kind: 'stream' }
  /** A character device that stores what is written to it. */
  | { readonly kind: 'raw-device' }
  /** Those that a `Store` saves to. A `file` may not exist yet. */
  | { readonly kind: 'file' | 'block' | 'remote' }
  | { readonly kind: 'unwritable'; readonly reason: string };

const MAX_LINKS = 40;
const DESCRIPTOR_FOLDER = /^(?:\/dev|\/proc\/([^/]+)(?:\/task\/\d+)?)\/fd$/;

/** Linux's numbers for flash, and for physical memory, kernel memory and ports. */
const holdsData = ({ rdev }: fs.Stats): boolean =>
  process.platform === 'linux' && (((rdev >> 8) & 0xfff) === 90 || [0x101, 0x102, 0x104].includes(rdev));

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
  if (status?.isCharacterDevice() && holdsData(status)) return { kind: 'raw-device' };
  if (descriptor) return descriptor;
  if (status?.isCharacterDevice() || status?.isFIFO()) return { kind: 'stream' };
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
