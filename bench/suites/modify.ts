import {
  hexink,
  memoryFigure,
  peakMemory,
  timeInTurns,
  timeRatio,
  type CommandLine,
  type Suite,
} from '../harness.js';
import { executablesFile, GIB, randomFile, sparseFile, zeroFile } from '../inputs.js';

const OPERATIONS = ['op xor 0x5a', 'op add 1 --type u32be'];

const onEverything = (path: string, ...commands: string[]): CommandLine =>
  hexink(path, '--batch', ...['select-all', ...commands].flatMap((command) => ['-e', command]));

export const suite: Suite = {
  title: 'Operations on 1 GiB',
  needs: ['cat', '/usr/bin/time'],
  run(report) {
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
    const edits = ['op xor 0x5a', 'fill random', 'undo', 'undo'];
    const [huge, tiny] = timeInTurns([
      onEverything(sparseFile(100 * GIB), ...edits),
      onEverything(sparseFile(1024), ...edits),
    ]);
    report(timeRatio('An operation, a fill and their undo on 100 GiB', huge, 'on 1 KiB', tiny, 1.5));
  },
};
