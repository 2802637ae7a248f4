import { dirname } from 'node:path';
import { describeError, errorCode, HexinkError } from '../../errors.js';
import type { Job } from '../../job.js';
import type { Rope } from '../../rope/rope.js';
import { formatSize } from '../../text/format.js';
import { syncFile } from '../durable.js';
import { freeSpace, isSparse } from '../file-status.js';
import * as fs from '../system-calls.js';
import type { Target } from './claim.js';
import { Sibling } from './sibling.js';
import { copyInto, dataRangesOf } from './sparse-copy.js';
import { totalLength } from './steps.js';

/** A rename would change what the file is, or is not allowed. A save in place may still do. */
export class CannotRename extends HexinkError {}

export class NoRoom extends HexinkError {}

const FORBIDDEN = ['EACCES', 'EPERM', 'EROFS', 'EBUSY', 'EXDEV', 'EINVAL', 'ENOTSUP'];

export interface RenameOptions {
  /** The file that is there now, whose owner, mode and attributes the new one must have. */
  readonly replaces?: fs.BigIntStats;
  /** For a file that replaces none, before the umask. */
  readonly mode?: number;
  /** Look for blocks of zeros, and leave holes for them. */
  readonly sparse?: boolean;
  /** Do not wait for the disk. */
  readonly volatile?: boolean;
  /** The last chance to refuse. */
  readonly beforeRenaming?: () => void;
  readonly warn?: (message: string) => void;
}

/** Node cannot so much as list extended attributes and ACLs. GNU cp copies them, or says that it cannot. */
async function copyAttributes(from: string, to: string, name: string): Promise<void> {
  const { spawnSync } = await import('node:child_process');
  const args = ['--attributes-only', '--preserve=mode,ownership,xattr', '--', from, to];
  if (spawnSync('cp', args, { stdio: 'ignore' }).status !== 0) {
    throw new CannotRename(`cannot save ${name}: a new file could not be given its attributes`);
  }
}

function takeOwner(descriptor: number, { uid, gid }: fs.BigIntStats): void {
  const own = fs.fstatSync(descriptor, { bigint: true });
  if (own.uid !== uid || own.gid !== gid) fs.fchownSync(descriptor, Number(uid), Number(gid));
}

/**
 * Writes `content` beside `path`, syncs it, and renames it onto `path`, which is therefore whole at every
 * instant. Returns an open descriptor of the new file.
 */
export async function saveByRename(
  target: Target,
  path: string,
  content: Rope,
  options: RenameOptions,
  job: Job,
): Promise<number> {
  const { replaces, warn } = options;
  const { name } = target;
  const sparse = options.sparse === true || (replaces !== undefined && isSparse(replaces));
  const durable = !options.volatile;
  let sibling: Sibling | undefined;
  try {
    const mode = replaces ? 0o600 : (options.mode ?? 0o666);
    sibling = new Sibling(target, path, { size: content.size, mode, replaces });
    if (replaces) takeOwner(sibling.descriptor, replaces);
    const ranges = await dataRangesOf(content);
    const [needed, free] = [totalLength(ranges), sparse ? undefined : freeSpace(dirname(path))];
    if (free !== undefined && free < needed) {
      const sizes = `${formatSize(needed)} needed, ${formatSize(free)} free`;
      throw new NoRoom(`cannot save ${name}: no space left on device for a new copy (${sizes})`);
    }
    await copyInto(sibling.descriptor, content, { ranges, sparse, durable }, job);
    // Only now, because a write clears the set-user-ID bit and capabilities.
    if (replaces) await copyAttributes(path, sibling.path, name);
    if (durable) await syncFile(sibling.descriptor);
    await job.checkpoint();
    options.beforeRenaming?.();
    await sibling.commit(durable, (cause) =>
      warn?.(`${name} is saved, but its folder could not be synced: ${describeError(cause)}`),
    );
    return sibling.descriptor;
  } catch (error) {
    sibling?.discard();
    if (!FORBIDDEN.includes(errorCode(error)!)) throw error;
    throw new CannotRename(`cannot save ${name}: ${describeError(error)}`);
  }
}
