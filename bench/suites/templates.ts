import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  FOLDER,
  formatTime,
  hexink,
  memoryFigure,
  NODE_START,
  peakMemory,
  timeInTurns,
  timeOnce,
  timeRatio,
  type Figure,
  type Suite,
} from '../harness.js';
import { inputFile, zeroFile } from '../inputs.js';
import { PtyRun, repliesInTurns } from '../pty.js';

const RECORDS = 10_000_000;
const PACKETS = 100_000;
const PACKET_SIZES = [60, 66, 74, 98, 128, 342, 590, 1514];

function captureFile(packets: number): string {
  const header = Buffer.from('d4c3b2a1020004000000000000000000ffff000001000000', 'hex');
  const round = Buffer.concat(
    PACKET_SIZES.map((size, index) => {
      const packet = Buffer.alloc(16 + size, index);
      [1_700_000_000, index, size, size].forEach((value, field) => packet.writeUInt32LE(value, 4 * field));
      return packet;
    }),
  );
  return inputFile('pcap', header.length + (round.length * packets) / PACKET_SIZES.length, function* () {
    for (yield header; ;) yield round;
  });
}

/** For a caret move and for a page down in Node's own executable: the median times with the panel and without. */
async function keyTimes(): Promise<number[][]> {
  const runs = [0, 1].map(() => new PtyRun(hexink('--read-only', process.execPath)));
  await Promise.all(runs.map((run) => run.arrivalOf(/structure/)));
  runs[0]!.send('s');
  await runs[0]!.arrivalOf(/e_machine/);
  await runs[0]!.quiet(500);
  const replies = [await repliesInTurns(runs, ['\x1b[C'], 200), await repliesInTurns(runs, ['\x1b[6~'], 200)];
  await Promise.all(runs.map((run) => run.end()));
  return replies.map((pair) => pair.map(({ ms }) => ms));
}

function lastRecord(): Figure {
  const template = join(FOLDER, 'records.json');
  const record = ['id', 'value'].map((name) => ({ name, type: 'uint32' }));
  const Data = { Fields: [{ name: 'records', array: RECORDS, Fields: record }] };
  writeFileSync(template, JSON.stringify({ TemplateName: 'records', Data }));
  const get = hexink(
    'parse',
    zeroFile(8 * RECORDS),
    '-t',
    template,
    '--get',
    `records[${RECORDS - 1}].value`,
  );
  const [ours, node] = timeInTurns([get, NODE_START], 11);
  return timeRatio('parse --get of the last of ten million records', ours, "Node's start-up", node, 2);
}

export const suite: Suite = {
  title: 'Templates',
  needs: ['/usr/bin/time'],
  async run(report) {
    const [move, plainMove, page, plainPage] = (await keyTimes()).flat() as [number, number, number, number];
    report(timeRatio('Caret move with the structure panel', move, 'without', plainMove, 2));
    report(timeRatio('Page down with the structure panel', page, 'without', plainPage, 2));
    report(lastRecord());

    const small = hexink('parse', '--json', captureFile(PACKETS));
    const large = hexink('parse', '--json', captureFile(10 * PACKETS));
    const [ms] = timeInTurns([small], 3);
    const measure = 'parse --json of a pcap with 100,000 packets';
    report({ measure, detail: formatTime(ms), value: ms / 1000, unit: 's', atMost: 3 });
    report(memoryFigure(`${measure}: memory`, peakMemory(small), 200));
    report(memoryFigure('The same with 1,000,000 packets: memory', peakMemory(large), 200));
    report(timeRatio('The same with 1,000,000 packets', timeOnce(large), '100,000', ms, 11));
  },
};
