import { errorCode, wrapError, HexinkError } from '../base/errors.js';
import type { Sink } from '../base/io/sink.js';
import { writeSync } from './system-calls.js';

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
        const count = writeSync(descriptor, bytes, done, bytes.length - done);
        if (count === 0) throw new Error('it takes no more bytes');
        done += count;
      } catch (error) {
        if (errorCode(error) === 'EPIPE') throw new ClosedPipe();
        if (errorCode(error) !== 'EAGAIN') throw wrapError(`cannot write ${name}`, error);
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
