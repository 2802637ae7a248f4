import { rmSync } from 'node:fs';
import { hexink, memoryFigure, peakMemory, speedUp, timeInTurns, timeRatio, type Suite } from '../harness.js';
import { executablesFile, GIB, MIB, randomFile, sparseFile } from '../inputs.js';

const RUNS = 3;

export const suite: Suite = {
  title: 'Dumps and strings',
  needs: ['xxd', 'strings', 'cat', '/usr/bin/time'],
  run(report) {
    const inputs = { 'random bytes': randomFile(256 * MIB), executables: executablesFile(256 * MIB) };
    const peaks: number[] = [];
    for (const [kind, file] of Object.entries(inputs)) {
      const commands = [
        hexink('dump', file, '--format', 'xxd'),
        hexink('dump', file, '--color', 'always'),
        hexink('strings', file),
      ] as const;
      const peers = [['xxd', file], ['strings', '-a', '-n', '16', file]] as const; // prettier-ignore
      const [plain, colored, strings, xxd, gnu] = timeInTurns([...commands, ...peers], RUNS);
      report(speedUp(`\`dump --format xxd\`, 256 MiB of ${kind}`, plain, 'xxd', xxd, 4));
      report(timeRatio(`\`dump --color always\`, 256 MiB of ${kind}`, colored, 'plain xxd', xxd, 1));
      report(speedUp(`\`strings\`, 256 MiB of ${kind}`, strings, 'GNU strings', gnu, 3));
      peaks.push(...commands.map(peakMemory));
    }

    const hole = sparseFile(8 * GIB);
    const [ours, cat] = timeInTurns([hexink('dump', hole), ['cat', hole]], RUNS);
    report(timeRatio('`dump` of 8 GiB of zeros', ours, 'cat', cat, 2));
    peaks.push(peakMemory(hexink('dump', hole)));
    rmSync(hole);
    report(memoryFigure('Peak memory, the most of all these', Math.max(...peaks), 130));

    const pdf = hexink('dump', inputs['random bytes'], '--range', '0:2000K', '--format', 'pdf');
    report(memoryFigure('Peak memory, the longest PDF', peakMemory(pdf), 130));
  },
};
