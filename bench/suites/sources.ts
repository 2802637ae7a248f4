import { execFile } from 'node:child_process';
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startSshd, type Sshd } from '../../test/support/sshd.js';
import { ENVIRONMENT, FOLDER, hexink, memoryFigure, peakMemory, timeRatio } from '../harness.js';
import type { CommandLine, Suite } from '../harness.js';
import { GIB, MIB, randomFile, sparseFile } from '../inputs.js';

/** The server's relay runs in this process, so the run must not block it. */
async function measure(sshd: Sshd, [program, ...args]: CommandLine): Promise<{ ms: number; kib: number }> {
  sshd.traffic = 0;
  const start = performance.now();
  await promisify(execFile)(program, args, { env: { ...ENVIRONMENT, HEXINK_SSH: sshd.command } });
  return { ms: performance.now() - start, kib: sshd.traffic / 1024 };
}

const edit = (url: string, ...commands: string[]): CommandLine =>
  hexink(url, '--batch', ...[...commands, 'save'].flatMap((command) => ['-e', command]));

export const suite: Suite = {
  title: 'Remote files and streams',
  needs: ['sshd', 'ssh', 'sftp', '/usr/bin/time'],
  async run(report) {
    const sshd = await startSshd();
    const [random, copy] = [randomFile(256 * MIB), join(FOLDER, 'remote-copy')];
    const detail = 'both ways, with the login';
    try {
      const patch = await measure(sshd, edit(sshd.url(sparseFile(10 * GIB)), 'goto 9G', 'write 5a'));
      const measured = 'Open a remote 10 GiB file, patch a byte, save: on the wire';
      report({ measure: measured, detail, value: patch.kib, unit: 'KiB', atMost: 1024 });

      copyFileSync(random, copy);
      const { kib } = await measure(sshd, edit(sshd.url(copy), 'insert 5a'));
      report({
        measure: 'Insert a byte at the start of a remote 256 MiB file: on the wire',
        detail,
        value: kib,
        unit: 'KiB',
      });

      const ours = await measure(sshd, hexink('hash', sshd.url(random)));
      const sftp = `${sshd.command.replace(/^ssh/, 'sftp')} -q -P ${sshd.port} "127.0.0.1:$0" /dev/null`;
      const theirs = await measure(sshd, ['sh', '-c', sftp, random]);
      report({
        ...timeRatio('Hash a remote 256 MiB file', ours.ms, 'sftp fetching it', theirs.ms, 0),
        atMost: undefined,
      });
    } finally {
      sshd.stop();
      rmSync(copy, { force: true });
    }
    const filter: CommandLine = ['sh', '-c', 'cat "$0" | "$@"', random, ...hexink('-', '--batch', '-o', '-')];
    report(memoryFigure('Peak memory as a filter on 256 MiB', peakMemory(filter), 150));
  },
};
