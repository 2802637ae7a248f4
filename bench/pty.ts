import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { spawn, type IPty } from '@lydell/node-pty';
import { ENVIRONMENT, FOLDER, median, type CommandLine } from './harness.js';

export interface Reply {
  /** From the key to the last byte of the answer. */
  readonly ms: number;
  readonly bytes: number;
}

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** A program in a pty, timed by when its output arrives. */
export class PtyRun {
  /** Its own, so that the edits of a killed run are not offered to the next. */
  private readonly state = mkdtempSync(join(FOLDER, 'state-'));
  readonly startedAt = performance.now();
  /** All the output, as it arrived. */
  readonly frames: { readonly time: number; readonly output: string }[] = [];
  private readonly pty: IPty;
  private output = '';
  private lastArrival = 0;
  private onOutput: (() => void) | undefined;

  constructor(
    [program, ...args]: CommandLine,
    env: Record<string, string> = {},
    [cols, rows]: readonly [number, number] = [120, 40],
  ) {
    this.pty = spawn(program, args, {
      cols,
      rows,
      name: ENVIRONMENT.TERM,
      env: { ...ENVIRONMENT, XDG_STATE_HOME: this.state, ...env },
    });
    this.pty.onData((data) => {
      this.lastArrival = performance.now();
      this.frames.push({ time: this.lastArrival, output: data });
      this.output += data;
      this.onOutput?.();
    });
  }

  /** Sends keys, and forgets the output so far. */
  send(keys: string): void {
    this.output = '';
    this.pty.write(keys);
  }

  /** The time at which the output since the last keys came to match. */
  arrivalOf(wanted: RegExp, timeoutMs: number = 30_000): Promise<number> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(new Error(`no ${wanted} in ${JSON.stringify(this.output.slice(-400))}`)),
        timeoutMs,
      );
      this.onOutput = () => {
        if (!wanted.test(this.output)) return;
        this.onOutput = undefined;
        clearTimeout(timer);
        resolve(this.lastArrival);
      };
      this.onOutput();
    });
  }

  /** Waits for this much silence, and gives the bytes that came since the last keys. */
  async quiet(ms: number): Promise<number> {
    do await sleep(ms);
    while (performance.now() - this.lastArrival < ms);
    return Buffer.byteLength(this.output);
  }

  async timed(keys: string): Promise<Reply> {
    const start = performance.now();
    this.send(keys);
    await this.arrivalOf(/./s);
    const bytes = await this.quiet(12);
    return { ms: this.lastArrival - start, bytes };
  }

  /** The medians of pressing these keys in turn. */
  async medianReply(keys: readonly string[], presses: number = 100): Promise<Reply> {
    return (await repliesInTurns([this], keys, presses))[0]!;
  }

  peakMebibytes(): number {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${this.pty.pid}/status`, 'utf8'))![1]) / 1024;
  }

  async end(): Promise<void> {
    const exited = new Promise((resolve) => this.pty.onExit(resolve));
    this.pty.kill('SIGKILL');
    await exited;
    rmSync(this.state, { recursive: true });
  }
}

/** The medians of several programs that take turns at each key, so that the machine's moods weigh on all alike. */
export async function repliesInTurns(
  runs: readonly PtyRun[],
  keys: readonly string[],
  presses: number,
): Promise<Reply[]> {
  const replies = runs.map((): Reply[] => []);
  for (let press = 0; press < presses; press++) {
    for (const [index, run] of runs.entries())
      replies[index]!.push(await run.timed(keys[press % keys.length]!));
  }
  return replies.map((all) => ({
    ms: median(all.map(({ ms }) => ms)),
    bytes: median(all.map(({ bytes }) => bytes)),
  }));
}
