import { descriptorNamed } from '../../base/io/descriptor-names.js';
import { pathUnderProc } from '../descriptor-path.js';
import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readFileSync,
  readSync,
  statfsSync,
  statSync,
  type Stats,
} from '../system-calls.js';

/**
 * Bytes that can be read only once, in order. A `pipe` is expected to end; a character `device` is not; a
 * `generated` file, as under /proc, has content that its size does not tell.
 */
export type StreamKind = 'pipe' | 'device' | 'generated';

/** `inherited` is a regular file on standard input. A path that cannot be examined counts as a `file`. */
export type LocationKind = StreamKind | 'file' | 'inherited' | 'block' | 'process' | 'remote';

const SYSFS = 0x62656572;
/** proc, sysfs, debugfs and tracefs, where a trial read might use up what it reads. */
const KERNEL_FILE_SYSTEMS = [0x9fa0, SYSFS, 0x64626720, 0x74726163];
/** A text file under /sys gives the size of a memory page as its own. */
const LARGEST_PAGE = 65_536;

export const displayName = (location: string): string => (location === '-' ? 'standard input' : location);

/** The descriptor that a location stands for. Opening its path afresh would fail for a socket. */
export function inheritedDescriptor(location: string): number | undefined {
  return location === '-' ? 0 : descriptorNamed(location);
}

function isGenerated(path: string, { size, blocks }: Stats): boolean {
  if (blocks > 0 || size > LARGEST_PAGE) return false;
  const { type } = statfsSync(path);
  if (size > 0) return type === SYSFS;
  if (KERNEL_FILE_SYSTEMS.includes(type)) return true;
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    return readSync(descriptor, new Uint8Array(1), 0, 1, 0) > 0 && fstatSync(descriptor).size === 0;
  } finally {
    closeSync(descriptor);
  }
}

/** False if a program before this one has read part of standard input, or if there is no telling. */
function inputIsAtStart(): boolean {
  try {
    return /^pos:\s*0$/m.test(readFileSync('/proc/self/fdinfo/0', 'latin1'));
  } catch {
    return false;
  }
}

export function kindOf(location: string): LocationKind {
  if (/^ssh:\/\//i.test(location)) return 'remote';
  if (location.startsWith('pid://')) return 'process';
  try {
    const descriptor = inheritedDescriptor(location);
    const status = descriptor === undefined ? statSync(location) : fstatSync(descriptor);
    if (status.isFIFO() || (status.isSocket() && descriptor !== undefined)) return 'pipe';
    if (status.isCharacterDevice()) return 'device';
    // What cannot be opened afresh is read through the descriptor, from where that stands.
    if (descriptor !== undefined && !pathUnderProc(descriptor)) return 'pipe';
    if (status.isBlockDevice()) return location === '-' ? 'pipe' : 'block';
    if (descriptor === 0)
      return status.blocks > 0 && status.isFile() && inputIsAtStart() ? 'inherited' : 'pipe';
    return status.isFile() && isGenerated(location, status) ? 'generated' : 'file';
  } catch {
    return location === '-' ? 'pipe' : 'file';
  }
}

export const isStreamKind = (kind: LocationKind): kind is StreamKind =>
  kind === 'pipe' || kind === 'device' || kind === 'generated';
