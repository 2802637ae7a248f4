import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  FOLDER,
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
const MEMBERS = 5000;
const PACKETS = 100_000;
const PACKET_SIZES = [60, 66, 74, 98, 128, 342, 590, 1514];

/** Ethernet, IPv4, and TCP or UDP in turn, with a right checksum in the IP header. */
function packetOf(size: number, index: number): Buffer {
  const packet = Buffer.alloc(16 + size, 'x');
  [1_700_000_000, index, size, size].forEach((value, field) => packet.writeUInt32LE(value, 4 * field));
  const isTcp = index % 2 === 1;
  const ip = Buffer.from(
    `45000000 00004000 40${isTcp ? '06' : '11'}0000 0a000001 0a000002`.replaceAll(' ', ''),
    'hex',
  );
  ip.writeUInt16BE(size - 14, 2);
  let sum = 0;
  for (let at = 0; at < ip.length; at += 2) sum += ip.readUInt16BE(at);
  ip.writeUInt16BE(0xffff - (sum % 0xffff), 10);
  const transport = Buffer.from(
    isTcp ? '03e81f4000000001000000005010ffff00000000' : '03e8232800000000',
    'hex',
  );
  if (!isTcp) transport.writeUInt16BE(size - 34, 4);
  packet.set(Buffer.concat([Buffer.from('0200000000010200000000020800', 'hex'), ip, transport]), 16);
  return packet;
}

function captureFile(packets: number): string {
  const header = Buffer.from('d4c3b2a1020004000000000000000000ffff000001000000', 'hex');
  const round = Buffer.concat(PACKET_SIZES.map(packetOf));
  return inputFile('packets', header.length + (round.length * packets) / PACKET_SIZES.length, function* () {
    for (yield header; ;) yield round;
  });
}

function archiveFile(members: number): string {
  const path = join(FOLDER, `members-${members}.zip`);
  const script = `import sys, zipfile
with zipfile.ZipFile(sys.argv[1], 'w', zipfile.ZIP_DEFLATED) as archive:
  for i in range(${members}): archive.writestr(f'folder{i % 50}/file{i}.txt', f'line {i} of text\\n' * (5 + i % 20))`;
  execFileSync('python3', ['-c', script, path]);
  return path;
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
  needs: ['/usr/bin/time', 'fq', 'python3'],
  async run(report) {
    const [move, plainMove, page, plainPage] = (await keyTimes()).flat() as [number, number, number, number];
    report(timeRatio('Caret move with the structure panel', move, 'without', plainMove, 2));
    report(timeRatio('Page down with the structure panel', page, 'without', plainPage, 2));
    report(lastRecord());

    const [archive, tenfold] = [archiveFile(MEMBERS), archiveFile(10 * MEMBERS)];
    const [zip, zipByFq, largeZip] = timeInTurns(
      [
        hexink('parse', '--json', archive),
        ['fq', '-o', 'uncompress=false', 'tovalue', archive],
        hexink('parse', '--json', tenfold),
      ],
      5,
    );
    report(timeRatio('parse --json of a ZIP of 5,000 small members', zip, 'fq', zipByFq, 0.25));
    report(timeRatio('The same with 50,000 members', largeZip, '5,000', zip, 11));

    const small = hexink('parse', '--json', captureFile(PACKETS));
    const large = hexink('parse', '--json', captureFile(5 * PACKETS));
    const [ms] = timeInTurns([small], 1);
    const measure = 'parse --json of a pcap of 100,000 packets with their layers';
    report(timeRatio(measure, ms, 'fq', timeOnce(['fq', 'tovalue', captureFile(PACKETS)]), 0.25));
    report(memoryFigure(`${measure}: memory`, peakMemory(small), 200));
    report(memoryFigure('The same with 500,000 packets: memory', peakMemory(large), 200));
    report(timeRatio('The same with 500,000 packets', timeOnce(large), '100,000', ms, 5.5));
  },
};
