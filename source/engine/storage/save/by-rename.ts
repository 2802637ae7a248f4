import { dirname } from 'node:path';
import { describeError, errorCode, HexinkError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { totalLength } from '../../base/range.js';
import { formatSize } from '../../base/text/format.js';
import { Rope } from '../../document/rope.js';
import type { Content, Producer } from '../content.js';
import { freeSpace, isSparse } from '../file-status.js';
import { descriptorSink } from '../sink.js';
import { FileSource } from '../sources/file-source.js';
import { KeptDescriptor } from '../sources/kept-descriptor.js';
import { syncFile } from '../sync-and-cleanup.js';
import * as fs from '../system-calls.js';
import { copyAttributes, type NamedFile } from './attributes.js';
import { ReplacementFile } from './replacement-file.js';
import type { SaveTargetId } from './save-lock.js';
import { copyInto, dataRangesOf } from './sparse-copy.js';

/** A rename is not allowed, or would lose the file's owner or attributes. A save in place may still work. */
export class CannotRename extends HexinkError {
  /** What a producer made, if it had run by then. */
  produced: Rope | undefined;

  constructor(
    name: string,
    readonly reason: string,
  ) {
    super(`cannot save ${name}: ${reason}`);
  }
}

export class NoRoom extends HexinkError {}

const SLOW_TO_READ = 1n << 30n;
const FORBIDDEN = ['EACCES', 'EPERM', 'EROFS', 'EBUSY', 'EXDEV', 'EINVAL', 'ENOTSUP'];

export interface RenameOptions {
  /** The file that is there now, whose owner, mode and attributes the new one must have. */
  readonly replaces?: NamedFile & { readonly status: fs.BigIntStats };
  /** For a file that replaces none, before the umask. */
  readonly mode?: number;
  /** Look for blocks of zeros, and leave holes for them. */
  readonly sparse?: boolean;
  /** Do not wait for the disk. */
  readonly skipSync?: boolean;
  /** Runs just before the rename, and may throw to stop it. */
  readonly beforeRenaming?: () => void;
  readonly warn?: (message: string) => void;
}

function takeOwner(descriptor: number, { uid, gid }: fs.BigIntStats): void {
  const own = fs.fstatSync(descriptor, { bigint: true });
  if (own.uid !== uid || own.gid !== gid) fs.fchownSync(descriptor, Number(uid), Number(gid));
}

async function writeRope(
  name: string,
  replacement: ReplacementFile,
  content: Rope,
  { replaces, ...options }: RenameOptions,
  job: Job,
): Promise<bigint> {
  const sparse = options.sparse === true || (replaces !== undefined && isSparse(replaces.status));
  const ranges = await dataRangesOf(content);
  const [needed, free] = [totalLength(ranges), sparse ? undefined : freeSpace(dirname(replacement.path))];
  if (free !== undefined && free < needed) {
    const sizes = `${formatSize(needed)} needed, ${formatSize(free)} free`;
    throw new NoRoom(`cannot save ${name}: no space left on device for a new copy (${sizes})`);
  }
  if (sparse && needed >= SLOW_TO_READ && !(await import('../sources/find-holes.js')).canFindHoles())
    options.warn?.(
      `writing ${name} reads all ${formatSize(needed)}: skipping its holes takes perl, on Linux`,
    );
  await copyInto(replacement.writer, content, { ranges, sparse, durable: !options.skipSync }, job);
  return content.size;
}

async function writeProduced(name: string, { writer }: ReplacementFile, produce: Producer): Promise<bigint> {
  const sink = descriptorSink(writer, name);
  let size = 0;
  await produce((chunk) => {
    sink(chunk);
    size += Buffer.byteLength(chunk);
  });
  return BigInt(size);
}

/** The bytes written so far, which stay readable after the replacement file is removed. */
function writtenContent(replacement: ReplacementFile, size: bigint): Rope {
  const kept = new KeptDescriptor(fs.openForReading(replacement.path), replacement.path);
  return Rope.over(new FileSource(kept, size));
}

/**
 * Writes `content` beside `path`, syncs it, and renames it onto `path`, which is therefore whole at every
 * instant. Returns a descriptor that reads the new file.
 */
export async function saveByRename(
  target: SaveTargetId,
  path: string,
  content: Content,
  options: RenameOptions,
  job: Job,
): Promise<number> {
  const { replaces, warn } = options;
  const { name } = target;
  const isProduced = typeof content === 'function';
  let replacement: ReplacementFile | undefined;
  let size: bigint | undefined;
  const takeAttributes = async (kept: Parameters<typeof copyAttributes>[2]): Promise<void> => {
    if (replaces && (await copyAttributes(replaces, replacement!, kept)) !== undefined)
      throw new CannotRename(name, 'GNU cp is missing, or cannot give a new copy its attributes');
  };
  try {
    const mode = replaces ? 0o600 : (options.mode ?? 0o666);
    replacement = new ReplacementFile(target, path, {
      size: isProduced ? undefined : content.size,
      mode,
      replaces: replaces?.status,
    });
    if (replaces) takeOwner(replacement.writer, replaces.status);
    // Fail early if the attributes cannot be copied. They are copied again afterwards, as a write clears
    // capabilities.
    await takeAttributes('xattr');
    size = await (isProduced
      ? writeProduced(name, replacement, content)
      : writeRope(name, replacement, content, options, job));
    await takeAttributes('mode,ownership,xattr');
    if (!options.skipSync) await syncFile(replacement.writer);
    replacement.finishWriting(size);
    await job.checkpoint();
    options.beforeRenaming?.();
    await replacement.commit(!options.skipSync, (cause) =>
      warn?.(`${name} is saved, but its folder could not be synced: ${describeError(cause)}`),
    );
    return replacement.descriptor;
  } catch (error) {
    try {
      const isForbidden = FORBIDDEN.includes(errorCode(error)!);
      const refusal = isForbidden ? new CannotRename(name, describeError(error)) : error;
      if (refusal instanceof CannotRename && isProduced && size !== undefined)
        refusal.produced = writtenContent(replacement!, size);
      throw refusal;
    } finally {
      replacement?.discard();
    }
  }
}
