import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import xterm from '@xterm/headless';
import { hexink, memoryFigure, type Suite } from '../harness.js';
import { MIB, randomFile } from '../inputs.js';
import { PtyRun } from '../pty.js';

const SERVER = '/usr/lib/openssh/sftp-server';
const HEXINK_SSH = `exec '${resolve('test/support/slow-link.cjs')}' 200 ${SERVER} #`;
const [PAGE_UP, PAGE_DOWN] = ['\x1b[5~', '\x1b[6~'];
const [KEY_MS, PRESSES] = [1000 / 30, 180];
/** Three in a row, which the text of random bytes all but never looks like. */
const PLACEHOLDERS = / \.\. \.\. \.\. /;

/** Holds a key for six seconds, and gives the time of each frame that has a placeholder. */
async function hold(run: PtyRun, key: string, [cols, rows]: readonly [number, number]): Promise<number[]> {
  const frames = run.frames.length;
  const start = performance.now();
  for (let press = 1; press <= PRESSES; press++) {
    run.send(key);
    await sleep(start + press * KEY_MS - performance.now());
  }
  await run.quiet(500);
  const screen = new xterm.Terminal({ cols, rows, allowProposedApi: true });
  const rowAt = (y: number): string => screen.buffer.active.getLine(y)!.translateToString();
  const times: number[] = [];
  const tops = new Set<string>();
  for (const [index, { time, output }] of run.frames.entries()) {
    await new Promise<void>((done) => screen.write(output, done));
    if (index < frames) continue;
    tops.add(rowAt(5).slice(0, 10));
    if (Array.from({ length: rows }, (_, y) => rowAt(y)).some((row) => PLACEHOLDERS.test(row)))
      times.push(time - start);
  }
  if (tops.size < PRESSES / 4) throw new Error(`only ${tops.size} pages were shown`);
  return times;
}

export const suite: Suite = {
  title: 'Scrolling at 200 ms a round trip',
  needs: [SERVER],
  async run(report) {
    let peak = 0;
    for (const [name, key, size, place] of [
      ['Page down', PAGE_DOWN, [80, 24], '0'],
      ['Page down', PAGE_DOWN, [300, 100], '0'],
      ['Page up', PAGE_UP, [300, 100], '8M'],
    ] as const) {
      const command = hexink(`ssh://far${randomFile(16 * MIB)}`, '--width', 'auto', '--goto', place);
      const run = new PtyRun(command, { HEXINK_SSH }, size);
      await run.arrivalOf(/Offset/);
      await run.quiet(1000);
      const times = await hold(run, key, size);
      peak = Math.max(peak, run.peakMebibytes());
      await run.end();
      const late = times.filter((time) => time > 1000).length;
      report({
        measure: `${name} held at 30 a second, ${size.join('x')}: frames with a placeholder after the first second`,
        detail: `${times.length - late} in the first second`,
        value: late,
        unit: '',
        atMost: 0,
      });
    }
    report(memoryFigure('Peak memory meanwhile', peak, 150));
  },
};
