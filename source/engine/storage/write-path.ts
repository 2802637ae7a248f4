// Every write to a path that the user named goes through here. Callers supply the bytes; this file and the stores
// decide what the path is and whether it may be written.
import { errorCode, wrapError, HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { formatSize } from '../base/text/format.js';
import { Rope } from '../document/rope.js';
import { asRope, writeToSink, type Content } from './content.js';
import { outputTargetOf, type OutputTarget, isStandardOutput } from './output-target.js';
import { checkIsNoInput, overwritesInputError, type Inputs } from './same-file.js';
import { ClosedPipe } from './sink.js';
import { rawFlashReason } from './sources/raw-flash.js';
import { DeviceMessage } from './stores/device-messages.js';
import { openForWriting } from './stores/open-store.js';
import type { RemoteAccess } from './stores/source-options.js';
import type { SaveOptions, Store } from './stores/store.js';
import { inheritedSink, writeStream } from './write-stream.js';

export interface WriteOptions extends SaveOptions {
  /** `--writable`: a device that stores bytes may be written. */
  readonly writable: boolean;
  readonly access?: RemoteAccess;
  readonly inputs: Inputs;
  /** What to throw rather than replace a file or a disk's content. Absent: replace it. */
  readonly ifExists?: Error;
}

/** A remote file can be compared with the inputs only once it is open, when its real URL is known. */
function checkIsNoRemoteInput({ name, identity, isNew }: Store, { inputs }: WriteOptions): void {
  if (!isNew && [...inputs(identity!)].includes(identity!)) throw overwritesInputError(name);
}

/** Refuses what can be refused without opening the path. */
export function checkWritable(path: string, options: WriteOptions): OutputTarget {
  const target = outputTargetOf(path);
  if (target.kind === 'unwritable') throw new HexinkError(`cannot write ${path}: ${target.reason}`);
  if (target.kind === 'raw-flash') throw new HexinkError(rawFlashReason(path));
  if ((target.kind === 'block' || target.kind === 'memory') && !options.writable)
    throw new HexinkError(DeviceMessage.needsWritable(path));
  const file = target.kind === 'descriptor' ? target.descriptor : path;
  checkIsNoInput(file, path === '-' ? 'standard output' : path, options.inputs);
  return target;
}

/** Call after `checkWritable`. It refuses what shows only once the path is open. */
async function openChecked(path: string, options: WriteOptions, job: Job): Promise<Store> {
  const { writable, access, warn } = options;
  const store = await openForWriting(path, { ...access, writable, warn, job });
  try {
    if (store.readOnlyReason) throw new HexinkError(store.readOnlyReason);
    checkIsNoRemoteInput(store, options);
    if (!store.isNew && options.ifExists) throw options.ifExists;
    return store;
  } catch (error) {
    await store.close?.();
    throw error;
  }
}

/** The store of a file, a disk or a remote file, once it is known that it may be written. The caller closes it. */
export async function openOutputStore(path: string, options: WriteOptions, job: Job): Promise<Store> {
  checkWritable(path, options);
  return openChecked(path, options, job);
}

/** A disk keeps whatever lies past the content. */
function overStartOf(disk: Store, content: Rope): Rope {
  const { size } = disk.source;
  if (content.size <= size) return content.concat(Rope.over(disk.source, content.size));
  const excess = formatSize(content.size - size);
  throw new HexinkError(
    `cannot write ${disk.name}: it holds ${formatSize(size)}, which is ${excess} too few`,
  );
}

async function writeStore(path: string, content: Content, options: WriteOptions, job: Job): Promise<void> {
  const store = await openChecked(path, options, job);
  try {
    const saving = { ...options, replacesAll: true };
    if (store.saveProduced && typeof content === 'function')
      return await store.saveProduced(content, saving, job);
    const whole = await asRope(content);
    // Producing may have read a remote file, whose real name is known only once it is opened.
    checkIsNoRemoteInput(store, options);
    await store.save!(store.fixedSizeReason ? overStartOf(store, whole) : whole, saving, job);
  } finally {
    await store.close?.();
  }
}

/**
 * Rewords a store's "cannot save" as "cannot write", and drops its buttons and hints, which would act on the
 * open document.
 */
function asWriteFailure(path: string, error: unknown): unknown {
  if (errorCode(error)) return wrapError(`cannot write ${path}`, error);
  if (!(error instanceof HexinkError)) return error;
  const [doing] = [`cannot save ${path}`, `cannot open ${path}`].filter((text) =>
    error.message.startsWith(text),
  );
  const message = doing ? `cannot write ${path}${error.message.slice(doing.length)}` : error.message;
  const cause = message.replace(/; save --(force|no-journal) .*$/, '');
  return cause === error.message ? error : new HexinkError(cause);
}

/**
 * Makes `path` hold the content; `-` is standard output. A file, a disk or a remote file ends up wholly new or
 * stays wholly old, and keeps its owner, links and attributes. Anything else is written from front to back.
 */
export async function writePath(
  path: string,
  content: Content,
  options: WriteOptions,
  job: Job,
): Promise<void> {
  try {
    const target = checkWritable(path, options);
    if (target.kind === 'descriptor') await writeToSink(content, inheritedSink(target.descriptor, path), job);
    else if (target.kind === 'stream' || target.kind === 'memory') await writeStream(path, content, job);
    else await writeStore(path, content, options, job);
  } catch (error) {
    if (error instanceof ClosedPipe && !isStandardOutput(path))
      throw new HexinkError(`cannot write ${path}: its reader has gone`);
    throw error === options.ifExists ? error : asWriteFailure(path, error);
  }
}
