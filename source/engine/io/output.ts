import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorCode, failure, HexinkError } from '../errors.js';
import type { Job } from '../job.js';
import type { Rope } from '../rope/rope.js';
import { randomToken } from '../random-token.js';

/** Takes all of a chunk before it returns, so the caller may reuse the buffer. */
export type Sink = (chunk: Uint8Array | string) => void;

/** The reader of a pipe has gone. The program ends quietly. */
export class ClosedPipe extends HexinkError {
  constructor() {
    super('the pipe was closed');
  }
}

const pause = new Int32Array(new SharedArrayBuffer(4));

export function descriptorSink(descriptor: number, name: string): Sink {
  return (chunk) => {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    for (let done = 0; done < bytes.length;) {
      try {
        done += fs.writeSync(descriptor, bytes, done);
      } catch (error) {
        if (errorCode(error) === 'EPIPE') throw new ClosedPipe();
        if (errorCode(error) !== 'EAGAIN') throw failure(`cannot write ${name}`, error);
        // Another process left the descriptor non-blocking, and it is full.
        Atomics.wait(pause, 0, 0, 1);
      }
    }
  };
}

const writeError = descriptorSink(2, 'standard error');
let progressShown = false;

/** Shows a line on a terminal's standard error, which any later output takes away first. '' removes it. */
export function showProgressLine(text: string): void {
  if (text || progressShown) writeError(`\r${text}\x1b[K`);
  progressShown = text !== '';
}

function withoutProgress(sink: Sink): Sink {
  return (chunk) => {
    showProgressLine('');
    sink(chunk);
  };
}

export const standardOutput = withoutProgress(descriptorSink(1, 'standard output'));
export const standardError = withoutProgress(writeError);

const unfinished = new Set<string>();

/** For a program that is being ended by a signal. */
export function removeUnfinishedOutputs(): void {
  for (const path of unfinished) fs.rmSync(path, { force: true });
}

/**
 * Lets `produce` write to a path, or to standard output for `-`. A file appears whole or not at all;
 * a device or a pipe is written directly.
 */
export async function writeOutput(
  path: string,
  produce: (sink: Sink) => Promise<void> | void,
): Promise<void> {
  if (path === '-') return produce(standardOutput);
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (!existing) return await writeByRename(path, undefined, produce);
    if (existing.isFile()) {
      fs.accessSync(path, fs.constants.W_OK);
      return await writeByRename(fs.realpathSync(path), existing.mode, produce);
    }
    const descriptor = fs.openSync(path, 'w');
    try {
      await produce(descriptorSink(descriptor, path));
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    throw errorCode(error) ? failure(`cannot write ${path}`, error) : error;
  }
}

async function writeByRename(
  path: string,
  mode: number | undefined,
  produce: (sink: Sink) => Promise<void> | void,
): Promise<void> {
  const unique = randomToken();
  const sibling = join(dirname(path), `.${basename(path).slice(0, 48)}.${unique}.part`);
  const descriptor = fs.openSync(sibling, 'wx', mode === undefined ? 0o666 : 0o600);
  unfinished.add(sibling);
  try {
    await produce(descriptorSink(descriptor, path));
    if (mode !== undefined) {
      fs.fchmodSync(descriptor, mode & 0o777);
      fs.fsyncSync(descriptor);
    }
    fs.renameSync(sibling, path);
  } finally {
    fs.closeSync(descriptor);
    fs.rmSync(sibling, { force: true });
    unfinished.delete(sibling);
  }
}

export function writeRope(path: string, content: Rope, job: Job): Promise<void> {
  return writeOutput(path, async (sink) => {
    for await (const chunk of content.chunks(job)) sink(chunk);
  });
}
