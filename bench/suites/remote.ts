import { execFile } from 'node:child_process';
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { startBoard, startSshd, type Sshd } from '../../test/support/sshd.js';
import { ENVIRONMENT, FOLDER, formatTime, hexink, median, memoryFigure, timeRatio } from '../harness.js';
import type { CommandLine, Figure, Suite } from '../harness.js';
import { GIB, MIB, randomFile, sparseFile } from '../inputs.js';
import { PtyRun } from '../pty.js';

type Report = (figure: Figure) => void;

const COPY = join(FOLDER, 'remote-copy');
const SLOW_LINK = resolve('test/support/slow-link.cjs');
const [NEAR_MS, FAR_MS] = [100, 400];
const CTRL_S = '\x13';

/** Milliseconds to the first bytes on screen, and from Ctrl+S to the word that one byte is saved. */
async function openAndSave(server: string, roundTripMs: number): Promise<{ open: number; save: number }> {
  copyFileSync(randomFile(16 * MIB), COPY);
  const HEXINK_SSH = `exec '${SLOW_LINK}' ${roundTripMs} ${server} #`;
  const run = new PtyRun(hexink(`ssh://far${COPY}`), { HEXINK_SSH });
  // The first bytes of the file, with colours between them.
  const open = (await run.arrivalOf(/66[^]{1,40}e9[^]{1,40}4b[^]{1,40}d4/i)) - run.startedAt;
  await run.quiet(4 * roundTripMs);
  run.send('5a');
  await run.quiet(roundTripMs);
  const start = performance.now();
  run.send(CTRL_S);
  const save = (await run.arrivalOf(/Saved/)) - start;
  await run.end();
  if (readFileSync(COPY)[0] !== 0x5a) throw new Error('the byte was not saved');
  return { open, save };
}

/** What a longer delay adds to the time, divided by the delay that was added. */
async function reportRoundTrips(
  way: string,
  server: string,
  mostToOpen: number,
  report: Report,
): Promise<void> {
  const rounds = [];
  for (let round = 0; round < 3; round++)
    rounds.push({ near: await openAndSave(server, NEAR_MS), far: await openAndSave(server, FAR_MS) });
  for (const [step, what, atMost] of [
    ['open', 'from start to the first bytes on screen, after login', mostToOpen],
    ['save', 'to save one byte', 6],
  ] as const) {
    const near = median(rounds.map((round) => round.near[step]));
    const far = median(rounds.map((round) => round.far[step]));
    const detail = `${formatTime(near)} at ${NEAR_MS} ms a round trip; ${formatTime(far)} at ${FAR_MS} ms`;
    const value = Number(((far - near) / (FAR_MS - NEAR_MS)).toFixed(1));
    report({ measure: `Round trips ${what}, ${way}`, detail, value, unit: '', atMost });
  }
}

/** The server is started from this process, so the run must not block it. */
async function measure(sshd: Sshd, command: CommandLine): Promise<{ ms: number; mebibytes: number }> {
  const start = performance.now();
  const env = { ...ENVIRONMENT, HEXINK_SSH: sshd.command };
  const { stderr } = await promisify(execFile)('/usr/bin/time', ['-f', '%M', ...command], { env });
  return { ms: performance.now() - start, mebibytes: Number(stderr) / 1024 };
}

async function reportTraffic(way: string, sshd: Sshd, report: Report): Promise<void> {
  copyFileSync(randomFile(256 * MIB), COPY);
  for (const [what, path, edits] of [
    ['patch one byte of 10 GiB', sparseFile(10 * GIB), ['goto 9G', 'write 5a']],
    ['insert a byte at the start of 256 MiB', COPY, ['insert 5a']],
  ] as const) {
    sshd.traffic = 0;
    const { ms } = await measure(
      sshd,
      hexink(sshd.url(path), ...[...edits, 'save'].flatMap((edit) => ['-e', edit]), '-b'),
    );
    const detail = `both ways, with the login; ${formatTime(ms)}`;
    report({
      measure: `On the wire to ${what}, ${way}`,
      detail,
      value: sshd.traffic / 1024,
      unit: 'KiB',
      atMost: 1024,
    });
  }
}

/** `peer` is a shell line that fetches the file $0. Neither run goes through the relay. */
async function reportHash(
  way: string,
  sshd: Sshd,
  name: string,
  peer: string,
  atMost: number,
  report: Report,
): Promise<void> {
  const file = randomFile(GIB);
  const rounds = [];
  for (let round = 0; round < 3; round++) {
    const theirs = await measure(sshd, ['sh', '-c', peer, file]);
    rounds.push({ theirs, ours: await measure(sshd, hexink('hash', sshd.url(file, sshd.directPort))) });
  }
  const [ours, theirs] = [rounds.map(({ ours }) => ours.ms), rounds.map(({ theirs }) => theirs.ms)];
  report(timeRatio(`\`hash\` of 1 GiB over loopback, ${way}`, median(ours), name, median(theirs), atMost));
  report(
    memoryFigure(
      `Peak memory of that \`hash\`, ${way}`,
      Math.max(...rounds.map(({ ours }) => ours.mebibytes)),
      150,
    ),
  );
}

export const suite: Suite = {
  title: 'Remote files',
  needs: ['sshd', 'ssh', 'sftp', 'busybox', 'unshare', '/usr/bin/time'],
  async run(report) {
    const servers: Sshd[] = [];
    try {
      await reportRoundTrips('over SFTP', '/usr/lib/openssh/sftp-server', 5, report);
      await reportRoundTrips('through the shell', 'busybox sh', 6, report);

      const sshd = await startSshd();
      servers.push(sshd);
      await reportTraffic('over SFTP', sshd, report);
      const get = `${sshd.command.replace(/^ssh/, 'sftp')} -q -P ${sshd.directPort} "127.0.0.1:$0" /dev/null`;
      await reportHash('over SFTP', sshd, '`sftp get`', get, 1.2, report);

      if (process.getuid?.() !== 0) return console.error('Skipped: a server with only BusyBox takes root.');
      const board = await startBoard('OpenSSH');
      servers.push(board);
      board.root.shared.add(FOLDER);
      await reportTraffic('through the shell', board, report);
      const cat = `${board.command} -p ${board.directPort} 127.0.0.1 "cat '$0'" > /dev/null`;
      await reportHash('through the shell', board, '`ssh cat`', cat, 1.5, report);
    } finally {
      for (const server of servers) server.stop();
      rmSync(COPY, { force: true });
    }
  },
};
