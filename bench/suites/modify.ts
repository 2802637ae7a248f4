import {
  hexink,
  median,
  memoryFigure,
  peakMemory,
  timeInTurns,
  timeRatio,
  type CommandLine,
  type Suite,
} from '../harness.js';
import { executablesFile, GIB, randomFile, sparseFile, zeroFile } from '../inputs.js';
import { PtyRun } from '../pty.js';

const OPERATIONS = ['op xor 0x5a', 'op add 1 --type u32be'];

const onEverything = (path: string, ...commands: string[]): CommandLine =>
  hexink(path, '--batch', ...['select-all', ...commands].flatMap((command) => ['-e', command]));

/** How soon a key, and then Esc, is answered while the result of an operation is being written. */
async function repliesDuringWrite(): Promise<[key: number, escape: number]> {
  const run = new PtyRun(hexink(sparseFile(100 * GIB), '-e', 'select-all', '-e', OPERATIONS[1]!));
  await run.arrivalOf(/Offset/);
  await run.quiet(300);
  const [keys, escapes]: [number[], number[]] = [[], []];
  const timed = async (key: string, answer: RegExp): Promise<number> => {
    const start = performance.now();
    run.send(key);
    return (await run.arrivalOf(answer)) - start;
  };
  for (let round = 0; round < 7; round++) {
    await timed('\x01:write-selection /dev/null\r', /%/);
    keys.push(await timed('\x1b[6~', /[\dA-F]{2} [\dA-F]{2} [\dA-F]{2}/));
    escapes.push(await timed('\x1b', /cancelled/i));
  }
  await run.end();
  return [median(keys), median(escapes)];
}

export const suite: Suite = {
  title: 'Operations on 1 GiB',
  needs: ['cat', '/usr/bin/time'],
  async run(report) {
    const inputs = {
      'random bytes': randomFile(GIB),
      executables: executablesFile(GIB),
      zeros: zeroFile(GIB),
    };
    for (const [kind, path] of Object.entries(inputs)) {
      const commands = OPERATIONS.map((operation): CommandLine => [
        ...onEverything(path, operation),
        '-o',
        '-',
      ]);
      const [cat, ...times] = timeInTurns([['cat', path], ...commands]);
      for (const [index, time] of times.entries()) {
        report(timeRatio(`\`${OPERATIONS[index]}\`, \`-o -\`, ${kind}`, time, 'cat', cat, 4));
      }
    }
    for (const command of [...OPERATIONS, 'fill random-fast']) {
      const memory = peakMemory([...onEverything(randomFile(GIB), command), '-o', '-']);
      report(memoryFigure(`Peak memory, \`${command}\``, memory, 150));
    }
    const [key, escape] = await repliesDuringWrite();
    for (const [what, value] of [
      ['A key', key],
      ['Esc', escape],
    ] as const) {
      report({
        measure: `${what} while an operation is written out`,
        detail: '',
        value,
        unit: 'ms',
        atMost: 50,
      });
    }
    const edits = ['op xor 0x5a', 'fill random', 'undo', 'undo'];
    const [huge, tiny] = timeInTurns([
      onEverything(sparseFile(100 * GIB), ...edits),
      onEverything(sparseFile(1024), ...edits),
    ]);
    report(timeRatio('An operation, a fill and their undo on 100 GiB', huge, 'on 1 KiB', tiny, 1.5));
  },
};
