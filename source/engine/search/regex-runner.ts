// A regex cannot be asked to pause, so it gets a few milliseconds on this thread, and beyond that a worker.
import { createContext, Script, type Context } from 'node:vm';
import type { Worker } from 'node:worker_threads';
import { Cancelled, describeError, HexinkError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { MaybePromise } from '../base/maybe-promise.js';
import { runRegexTask, type RegexMatches, type RegexTask } from './regex-task.js';

const BRIEF_MS = 15;
/** A search that goes on beyond this is long enough to pay for a worker's start. */
const BRIEF_BYTES = 4 * 1024 * 1024;
const RUNAWAY_SECONDS = 5;

let stopwatch: { script: Script; context: Context } | undefined;

const tooComplex = (error: unknown): HexinkError =>
  new HexinkError(`the regex is too complex: ${describeError(error).split(': ').at(-1)!.toLowerCase()}`);

/** Undefined if it takes long enough to hold up a key. */
export function runBriefly(task: RegexTask): RegexMatches | undefined {
  const start = process.cpuUsage();
  // On a busy machine the time may run out before the regex has had any of it.
  const wasStarved = (): boolean => process.cpuUsage(start).user < (BRIEF_MS * 1000) / 2;
  return runTimed(task) ?? (wasStarved() ? runTimed(task) : undefined);
}

function runTimed(task: RegexTask): RegexMatches | undefined {
  const { script, context } = (stopwatch ??= { script: new Script('work()'), context: createContext() });
  context.work = () => runRegexTask(task);
  try {
    return script.runInContext(context, { timeout: BRIEF_MS }) as RegexMatches;
  } catch (error) {
    if (isTimeout(error)) return undefined;
    throw tooComplex(error);
  } finally {
    context.work = undefined;
  }
}

/** The time-out is made in the other context, so it is no `Error` of this one. */
function isTimeout(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
}

async function startWorker(): Promise<Worker> {
  const { Worker } = await import('node:worker_threads');
  const code = `const { parentPort } = require('node:worker_threads');
    parentPort.on('message', (task) => parentPort.postMessage((${runRegexTask.toString()})(task)));`;
  return new Worker(code, { eval: true, execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 4 } });
}

/** Runs one task at a time, without holding up keys, and gives up on one that runs away. */
export class RegexRunner {
  private worker: Worker | undefined;
  private bytesSeen = 0;

  run(task: RegexTask, job: Job): MaybePromise<RegexMatches> {
    const isBrief = !this.worker && (this.bytesSeen += task.bytes.length) < BRIEF_BYTES;
    return (isBrief ? runBriefly(task) : undefined) ?? this.runInWorker(task, job);
  }

  close(): void {
    void this.worker?.terminate();
  }

  private async runInWorker(task: RegexTask, { signal }: Job): Promise<RegexMatches> {
    const worker = (this.worker ??= await startWorker());
    if (signal.aborted) throw new Cancelled();
    return new Promise((resolve, reject) => {
      const settle = (result: RegexMatches | HexinkError): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', cancel);
        worker.off('message', settle).off('error', fail);
        if (result instanceof HexinkError) reject(result);
        else resolve(result);
      };
      const cancel = (): void => settle(new Cancelled());
      const fail = (error: Error): void => settle(tooComplex(error));
      const timer = setTimeout(() => {
        const cause = `the regex was stopped after backtracking for ${RUNAWAY_SECONDS} seconds`;
        settle(new HexinkError(`${cause}; bound its repeats, as in .{0,100}`));
      }, RUNAWAY_SECONDS * 1000);
      signal.addEventListener('abort', cancel);
      worker.on('message', settle).on('error', fail).postMessage(task);
    });
  }
}
