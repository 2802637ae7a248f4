import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  hexink,
  memoryFigure,
  peakMemory,
  timeInTurns,
  timeRatio,
  type CommandLine,
  type Suite,
} from '../harness.js';
import { executablesFile, inputFile, MIB } from '../inputs.js';

const SIZE = 192 * MIB;
const LIMITS = { gzip: 1, xz: 2, zstd: 4 };

/** The scripts, types and documents of the installed packages, over again if they do not suffice. */
function textFile(size: number): string {
  return inputFile('source-text', size, function* () {
    const entries = readdirSync('node_modules', { recursive: true, withFileTypes: true });
    const texts = entries.filter((entry) => entry.isFile() && /\.(js|ts|md)$/.test(entry.name));
    for (;;) for (const { parentPath, name } of texts) yield readFileSync(join(parentPath, name));
  });
}

/** Made once, as the other inputs are. */
function packed(file: string, command: string): string {
  const path = `${file}.${command.replaceAll(' ', '')}`;
  if (!existsSync(path))
    execFileSync('sh', ['-c', `${command} <"$0" >"$1.new" && mv "$1.new" "$1"`, file, path]);
  return path;
}

const opening = (file: string): CommandLine => hexink(file, '-b', '-e', 'open-inside');

export const suite: Suite = {
  title: 'Decoding',
  needs: [...Object.keys(LIMITS), '/usr/bin/time'],
  run(report) {
    const inputs = { programs: executablesFile(SIZE), text: textFile(SIZE) };
    const peaks: number[] = [];
    for (const [tool, limit] of Object.entries(LIMITS)) {
      for (const [kind, plain] of Object.entries(inputs)) {
        const file = packed(plain, tool === 'xz' ? 'xz -T1 -2' : tool);
        const [ours, theirs] = timeInTurns([opening(file), [tool, '-dc', file]], tool === 'xz' ? 3 : 5);
        report(
          timeRatio(`\`open-inside\`, ${tool} of 192 MiB of ${kind}`, ours, `${tool} -dc`, theirs, limit),
        );
        peaks.push(peakMemory(opening(file)));
      }
    }
    report(memoryFigure('Peak memory, the most of all these', Math.max(...peaks), 200));

    // Memory depends only on the window, so the quickest search for matches will do.
    const widest = {
      'xz -9': 'xz -T1 --lzma2=preset=0,dict=64M',
      'zstd -19': 'zstd --zstd=wlog=23',
      'zstd --long=27': 'zstd --long=27',
    };
    for (const [name, command] of Object.entries(widest)) {
      const peak = peakMemory(opening(packed(inputs.programs, command)));
      report(memoryFigure(`Peak memory, with the window of \`${name}\``, peak, 200));
    }
  },
};
