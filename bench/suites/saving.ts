import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  FOLDER,
  hexink,
  memoryFigure,
  peakMemory,
  timeInTurns,
  timeRatio,
  type CommandLine,
  type Figure,
  type Suite,
} from '../harness.js';
import { GIB, MIB, randomFile, sparseFile } from '../inputs.js';
import { PtyRun } from '../pty.js';

/** Adding one makes sure that every run has something to write. */
const overwrite = (path: string): CommandLine =>
  hexink(path, '-e', 'select end/2:1', '-e', 'op add 1', '-e', 'save');

function overwriteFigure(): Figure {
  const [small, large] = [join(FOLDER, 'saving-small'), sparseFile(1024 * GIB)];
  copyFileSync(randomFile(MIB), small);
  const [inLarge, inSmall] = timeInTurns([overwrite(large), overwrite(small)], 15);
  for (const path of [small, large]) rmSync(path);
  return timeRatio('Overwrite one byte and save, 1 TiB', inLarge, '1 MiB', inSmall, 1.3);
}

function insertFigures(): Figure[] {
  const [source, edited, copy] = [
    randomFile(GIB),
    join(FOLDER, 'saving-edited'),
    join(FOLDER, 'saving-copy'),
  ];
  copyFileSync(source, edited);
  const insert = hexink(edited, '-e', 'insert 00', '-e', 'save');
  const dd: CommandLine = ['dd', `if=${source}`, `of=${copy}`, 'bs=1M', 'conv=fsync'];
  const [ours, theirs] = timeInTurns([insert, dd], 3);
  const memory = peakMemory(insert);
  for (const path of [edited, copy]) rmSync(path);
  return [
    timeRatio('Insert one byte at the start of 1 GiB and save', ours, 'dd conv=fsync', theirs, 1.5),
    memoryFigure('The same, peak memory', memory, 150),
  ];
}

async function typingTime(command: CommandLine): Promise<number> {
  const run = new PtyRun(command);
  await run.arrivalOf(/00000010/);
  await run.quiet(500);
  const { ms } = await run.medianReply([...'0123456789abcde'], 300);
  await run.end();
  return ms;
}

async function typingFigure(): Promise<Figure> {
  const path = randomFile(GIB);
  const ours = await typingTime(hexink(path));
  const theirs = await typingTime(['hexedit', '--color', '-l', '16', path]);
  return timeRatio('Typing with the recovery log on, key to answer', ours, 'hexedit', theirs, 4);
}

export const suite: Suite = {
  title: 'Saving',
  needs: ['dd', 'hexedit', '/usr/bin/time'],
  async run(report) {
    report(overwriteFigure());
    for (const figure of insertFigures()) report(figure);
    report(await typingFigure());
  },
};
