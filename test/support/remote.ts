// Runs a test against each kind of server. HEXINK_SSH logs in to the one that was started last.
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { batchArguments, startHexink } from './background.js';
import { testNeeding } from './scratch.js';
import { startBoard, startSshd, type Board, type BoardOptions, type ServerName, type Sshd } from './sshd.js';

export const MIB = 1 << 20;
export const BOARD_NEEDS = ['root', 'mount', 'unshare', 'busybox', 'ssh', 'sshd', 'dropbear'];

export async function sftpServer(sftpFlags?: string) {
  const sshd = await startSshd({ sftpFlags });
  onTestFinished(sshd.stop);
  process.env.HEXINK_SSH = sshd.command;
  return sshd;
}

/** The test fails if a process outlives its connection, or a file is left outside the scratch folders. */
export async function board(server: ServerName, options?: BoardOptions) {
  const sshd = await startBoard(server, options);
  onTestFinished(async () => {
    try {
      sshd.cut();
      const deadline = Date.now() + 20_000;
      while (sshd.root.processes().length > 0 && Date.now() < deadline) await sleep(10);
      // sudo keeps its own time stamps there.
      const files = sshd.root.newFiles().filter((path) => !path.startsWith('/run/sudo'));
      expect([...sshd.root.processes(), ...files]).toEqual([]);
    } finally {
      sshd.stop();
    }
  });
  process.env.HEXINK_SSH = sshd.command;
  return sshd;
}

export function onEachBoard(
  name: string,
  options: BoardOptions,
  body: (sshd: Board) => unknown,
  needs: string[] = [],
) {
  const test = testNeeding(...BOARD_NEEDS, ...needs, ...(options.sudo ? ['sudo'] : []));
  for (const server of ['OpenSSH', 'Dropbear'] as const) {
    const title = `${server} with ${options.sftp ? 'SFTP and ' : ''}BusyBox: ${name}`;
    test(title, async () => body(await board(server, options)));
  }
}

export function onEachServer(name: string, body: (sshd: Sshd) => unknown, needs: string[] = []) {
  testNeeding('ssh', 'sshd', ...needs)(`OpenSSH with SFTP: ${name}`, async () => body(await sftpServer()));
  onEachBoard(name, {}, body, needs);
}

/** These leave the event loop to the relay. */
export const runHexink = (...args: string[]) => startHexink(args).done;
export const runBatch = (url: string, commands: string[], flags: string[] = []) =>
  runHexink(...batchArguments(url, commands, flags));

/** Between a path, a URL and `-`. */
export const copyBytes = (from: string, to: string, ...flags: string[]) =>
  runHexink('convert', from, to, '--from', 'bin', '--to', 'bin', ...flags);

export const DONE = { status: 0, stderr: '' };

/** Status 2, and one line that names the cause. */
export const failure = (cause: string) => ({
  status: 2,
  stderr: expect.stringMatching(new RegExp(`^hexink: .*(${cause}).*\n$`, 'i')),
});

export const holds = (path: fs.PathLike, bytes: Uint8Array) => fs.readFileSync(path).equals(bytes);
export const siblings = (path: string) => fs.readdirSync(dirname(path)).sort();

export function patched(bytes: Uint8Array, offset: number, ...values: number[]) {
  const copy = Buffer.from(bytes);
  copy.set(values, offset);
  return copy;
}
