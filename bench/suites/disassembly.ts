import {
  hexink,
  memoryFigure,
  peakMemory,
  timeInTurns,
  timeRatio,
  type Figure,
  type Suite,
} from '../harness.js';
import { randomFile, MIB } from '../inputs.js';
import { PtyRun, repliesInTurns } from '../pty.js';

/** In the code of Node's own executable, with the panel and without. */
async function pageDown(): Promise<Figure[]> {
  const open = hexink('--read-only', process.execPath, '-e', 'goto-symbol main');
  const [shown, plain] = [new PtyRun([...open, '-e', 'disassembly']), new PtyRun(open)];
  await Promise.all([shown.arrivalOf(/main:/), plain.arrivalOf(/structure/)]);
  await Promise.all([shown.quiet(2000), plain.quiet(2000)]);
  const [withPanel, without] = await repliesInTurns([shown, plain], ['\x1b[6~'], 200);
  const memory = shown.peakMebibytes();
  await Promise.all([shown.end(), plain.end()]);
  const measure = 'Page down with the disassembly open';
  return [
    timeRatio(measure, withPanel!.ms, 'without', without!.ms, 3),
    memoryFigure(`${measure}: memory`, memory, 200),
  ];
}

export const suite: Suite = {
  title: 'Disassembly',
  needs: ['/usr/bin/time', 'objdump'],
  async run(report) {
    const listing = hexink('disasm', process.execPath);
    const [ours, theirs] = timeInTurns([listing, ['objdump', '-d', process.execPath]], 3);
    const measure = "disasm of Node's own executable";
    report(timeRatio(measure, ours, 'objdump -d', theirs, 1));
    report(memoryFigure(`${measure}: memory`, peakMemory(listing), 200));
    const image = hexink('disasm', randomFile(16 * MIB), '--arch', 'arm64');
    report(memoryFigure('disasm of 16 MiB of random bytes as arm64: memory', peakMemory(image), 200));
    for (const figure of await pageDown()) report(figure);
  },
};
