// Writes to pipes, terminals and inherited descriptors, where a failed write cannot be undone.
import { errorCode, HexinkError } from '../base/errors.js';
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { writeToSink, type Content } from './content.js';
import { pathUnderProc } from './descriptor-path.js';
import { inodeOf } from './file-status.js';
import { descriptorSink, standardError, standardOutput } from './sink.js';
import * as fs from './system-calls.js';

const POLL_MS = 20;
const { O_APPEND, O_NOCTTY, O_NONBLOCK, O_WRONLY, S_IFMT } = fs.constants;

/** True if the descriptor is open on this pipe, for reading only. */
function isReadEndOf(pipe: fs.BigIntStats, descriptor: number): boolean {
  let isSamePipe = false;
  try {
    isSamePipe = inodeOf(fs.fstatSync(descriptor, { bigint: true })) === inodeOf(pipe);
    if (isSamePipe) fs.writeSync(descriptor, new Uint8Array());
    return false;
  } catch (error) {
    return isSamePipe && errorCode(error) === 'EBADF';
  }
}

/**
 * True for a pipe or an event counter that Node opened for itself. /dev/fd/N may name one by mistake, and bytes
 * written there are lost.
 */
function isNodesOwn(descriptor: number): boolean {
  const status = fs.fstatSync(descriptor, { bigint: true });
  if ((Number(status.mode) & S_IFMT) === 0) return true;
  if (descriptor <= 2) return false;
  const path = pathUnderProc(descriptor);
  const link = path && fs.readlinkSync(path);
  if (link && !link.startsWith('pipe:')) return link.startsWith('anon_inode:');
  // A pipe's read end is made first, and so has the lower number.
  for (let other = 0; status.isFIFO() && other <= descriptor; other++)
    if (isReadEndOf(status, other)) return true;
  return false;
}

export function inheritedSink(descriptor: number, name: string): Sink {
  if (descriptor === 1 || descriptor === 2) return descriptor === 1 ? standardOutput : standardError;
  if (isNodesOwn(descriptor))
    throw new HexinkError(`cannot write ${name}: no such descriptor was passed to hexink`);
  return descriptorSink(descriptor, name);
}

/** Polls until a named pipe has a reader. A blocking open could not be cancelled by a key or a signal. */
async function openOnceRead(path: string, job: Job): Promise<number> {
  const flags = O_WRONLY | O_APPEND | O_NOCTTY;
  if (!fs.statSync(path).isFIFO()) return fs.openSync(path, flags);
  for (;;) {
    try {
      const trial = fs.openSync(path, flags | O_NONBLOCK);
      try {
        return fs.openSync(path, flags);
      } finally {
        fs.closeSync(trial);
      }
    } catch (error) {
      if (errorCode(error) !== 'ENXIO') throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    await job.checkpoint();
  }
}

export async function writeStream(path: string, content: Content, job: Job): Promise<void> {
  const descriptor = await openOnceRead(path, job);
  try {
    await writeToSink(content, descriptorSink(descriptor, path), job);
  } finally {
    fs.closeSync(descriptor);
  }
}
