import { spawn } from 'node:child_process';
import { Cancelled, wrapError, HexinkError } from '../base/errors.js';
import { closeSync } from '../base/io/files.js';
import type { Sink } from '../base/io/sink.js';
import type { Job } from '../base/job.js';
import { quoted } from '../base/text/format.js';
import { descriptorSink } from '../storage/sink.js';
import { createTemporaryFile } from '../storage/temporary-file.js';

const KEPT_OUTPUT = 64 * 1024;

function run(command: string, input: number, output: Sink | undefined, job: Job): Promise<string> {
  return new Promise((resolve, reject) => {
    // In a session of its own it cannot draw over the editor, and all of it can be stopped.
    const child = spawn(command, { shell: true, detached: true, stdio: [input, 'pipe', 'pipe'] });
    const stop = (reason: Error): void => {
      if (child.pid !== undefined && child.exitCode === null && child.signalCode === null)
        process.kill(-child.pid);
      reject(reason);
    };
    let [said, complaint] = ['', ''];
    child.stdout!.on('data', (chunk: Buffer) => {
      try {
        if (output) output(chunk);
        else said = (said + chunk.toString()).slice(-KEPT_OUTPUT);
      } catch (error) {
        stop(error as Error);
      }
    });
    child.stderr!.on(
      'data',
      (chunk: Buffer) => (complaint = (complaint + chunk.toString()).slice(-KEPT_OUTPUT)),
    );
    job.signal.addEventListener('abort', () => stop(new Cancelled()));
    child.on('error', (error) => reject(wrapError(`cannot run ${quoted(command)}`, error)));
    child.on('close', (status, signal) => {
      if (status === 0) return resolve(said.trimEnd());
      const cause = complaint.trim().split('\n').at(-1) || (signal ?? `exit status ${status}`);
      reject(new HexinkError(`${quoted(command)} failed: ${cause}`));
    });
  });
}

/**
 * Gives a shell command all that `produce` writes, once it is whole: a printer never gets half a job. What the
 * command prints goes to `output`, or else is returned.
 */
export async function pipeToCommand(
  command: string,
  produce: (sink: Sink) => Promise<void>,
  output: Sink | undefined,
  job: Job,
): Promise<string> {
  const { descriptor, reader, folder } = createTemporaryFile({ withReader: true });
  try {
    await produce(descriptorSink(descriptor, `a file in ${folder}`));
    await job.checkpoint();
    return await run(command, reader!, output, job);
  } finally {
    closeSync(descriptor);
    closeSync(reader!);
  }
}
