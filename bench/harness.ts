import { spawnSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

export const FOLDER = process.env.HEXINK_BENCH_FOLDER ?? join(tmpdir(), 'hexink-bench');
mkdirSync(FOLDER, { recursive: true });

/** No settings, no state of the user's, and none of the 70 ms that extra certificates add to Node's start. */
export const ENVIRONMENT: Record<string, string> = {
  PATH: `${process.env.PATH}:/usr/sbin`,
  HOME: FOLDER,
  LANG: 'C.UTF-8',
  TERM: 'xterm-256color',
};

export type CommandLine = readonly [program: string, ...args: string[]];

export const hexink = (...args: string[]): CommandLine => [
  process.execPath,
  resolve('dist/cli.cjs'),
  ...args,
];
export const NODE_START: CommandLine = [process.execPath, '-e', 'console.log(1)'];

/** One row of the report. */
export interface Figure {
  readonly measure: string;
  /** What was measured, in words: `120 ms; rg 310 ms`. */
  readonly detail: string;
  readonly value: number;
  /** `x` for a ratio. */
  readonly unit: string;
  /** Guards against a regression. They are not part of the report. */
  readonly atMost?: number;
  readonly atLeast?: number;
}

/** A file `bench/suites/NAME.ts` exports one as `suite`. */
export interface Suite {
  readonly title: string;
  /** Programs that must be installed. */
  readonly needs: readonly string[];
  run(report: (figure: Figure) => void): Promise<void> | void;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

export const formatTime = (ms: number): string => `${ms < 10 ? ms.toFixed(2) : Math.round(ms)} ms`;

/** Milliseconds for one whole process, writing to /dev/null. Status 1 is an answer, not a failure. */
export function timeOnce([program, ...args]: CommandLine, env: Record<string, string> = {}): number {
  const sink = openSync('/dev/null', 'w');
  const start = performance.now();
  const result = spawnSync(program, args, {
    env: { ...ENVIRONMENT, ...env },
    stdio: ['ignore', sink, 'pipe'],
  });
  const elapsed = performance.now() - start;
  closeSync(sink);
  if (result.status !== 0 && result.status !== 1) {
    throw new Error(`${[program, ...args].join(' ')} failed: ${String(result.error ?? result.stderr)}`);
  }
  return elapsed;
}

/** The median time of each command. They take turns, after one run each to warm the page cache. */
export function timeInTurns<const Commands extends readonly CommandLine[]>(
  commands: Commands,
  runs: number = 5,
  beforeEach?: () => void,
): { [Index in keyof Commands]: number } {
  const times = commands.map((): number[] => []);
  for (let run = 0; run <= runs; run++) {
    for (const [index, command] of commands.entries()) {
      beforeEach?.();
      times[index]!.push(timeOnce(command));
    }
  }
  return times.map((samples) => median(samples.slice(1))) as { [Index in keyof Commands]: number };
}

/** hexink's time as a multiple of a peer's. */
export function timeRatio(
  measure: string,
  ours: number,
  peer: string,
  theirs: number,
  atMost?: number,
): Figure {
  const detail = `${formatTime(ours)}; ${peer} ${formatTime(theirs)}`;
  return { measure, detail, value: ours / theirs, unit: 'x', atMost };
}

/** How many times as fast as a peer hexink is. */
export function speedUp(
  measure: string,
  ours: number,
  peer: string,
  theirs: number,
  atLeast: number,
): Figure {
  return {
    ...timeRatio(measure, ours, peer, theirs, 0),
    value: theirs / ours,
    unit: 'x as fast',
    atMost: undefined,
    atLeast,
  };
}

/** What GNU time says of one run, in this format of its own. */
function resourcesOf(command: CommandLine, format: string, env?: Record<string, string>): number[] {
  const report = join(FOLDER, `resources-${process.pid}`);
  timeOnce(['/usr/bin/time', '-q', '-f', format, '-o', report, ...command], env);
  const numbers = readFileSync(report, 'utf8').split(' ').map(Number);
  rmSync(report);
  return numbers;
}

/** Peak resident memory of one run, in MiB. */
export const peakMemory = (command: CommandLine): number => resourcesOf(command, '%M')[0]! / 1024;

/** Milliseconds of processor time for one run, which other load on the machine hardly changes. */
export function processorTime(command: CommandLine, env?: Record<string, string>): number {
  const [user, system] = resourcesOf(command, '%U %S', env);
  return 1000 * (user! + system!);
}

export function memoryFigure(measure: string, mebibytes: number, atMost: number): Figure {
  return { measure, detail: '', value: mebibytes, unit: 'MiB', atMost };
}
