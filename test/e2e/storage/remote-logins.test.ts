import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { expect } from 'vitest';
import { NODE, PROGRAM } from '../../support/program.js';
import {
  board,
  BOARD_NEEDS,
  copyBytes,
  DONE,
  failure,
  onEachBoard,
  runBatch,
  runHexink,
} from '../../support/remote.js';
import { scratchFile, scratchFolder, testNeeding } from '../../support/scratch.js';
import { command, ctrl, KEYS, startInTerminal } from '../../support/terminal.js';

const NOISE = String.raw`echo 'Last login: never'; echo 'Error: no mail' >&2; printf '\0\0\0\5\2\33[1m0 $ '; printf 'quota' >&2`;

async function readsAndSaves(sshd) {
  const path = scratchFile('hello');
  expect(await runBatch(sshd.url(path), ['write text:J', 'save'])).toMatchObject(DONE);
  expect(await copyBytes(sshd.url(path), '-')).toEqual({ ...DONE, stdout: 'Jello' });
  expect(await runHexink('hash', sshd.url(`${path}.absent`))).toMatchObject(failure('no such file'));
}

for (const sftp of [false, true])
  onEachBoard(
    'a banner and a noisy login do no harm',
    { sftp, banner: 'Keep out', loginScript: NOISE },
    readsAndSaves,
  );

onEachBoard('nor do 100 KB of greeting', { loginScript: 'yes Welcome | head -c 100000' }, readsAndSaves);
onEachBoard(
  'SFTP that is configured but missing is not needed',
  { sftp: true, without: ['sftp-server'] },
  readsAndSaves,
);
onEachBoard(
  'a login that is forced to SFTP works',
  { sftp: true, forcedCommand: '/usr/lib/sftp-server' },
  readsAndSaves,
);

for (const [login, options, cause] of [
  // BusyBox's nologin would wait five seconds.
  [
    'nologin',
    { shell: 'nologin', scripts: { nologin: 'echo This account is not available; exit 1' } },
    'not available|shell',
  ],
  ['false', { shell: 'false' }, 'shell'],
  ['a forced command that ends', { forcedCommand: 'echo Backups only' }, 'Backups only|shell'],
] as const) {
  onEachBoard(`a login that is ${login} is one line that says so`, options, async (sshd) => {
    const path = scratchFile('hello');
    expect(await runBatch(sshd.url(path), ['write 00', 'save'])).toMatchObject(failure(cause));
    expect(fs.readFileSync(path, 'latin1')).toBe('hello');
  });
}

// Only waiting tells these from a slow login script, so they wait side by side.
testNeeding(...BOARD_NEEDS)('a login that echoes, or shows a menu, is given up with one line', async () => {
  const runs = [];
  for (const server of ['OpenSSH', 'Dropbear'] as const) {
    for (const forcedCommand of ['cat', 'while printf "menu> "; read -r line; do echo Unknown; done']) {
      const sshd = await board(server, { forcedCommand });
      runs.push(runHexink('hash', sshd.url(scratchFile('hello'))));
    }
  }
  for (const result of await Promise.all(runs)) expect(result).toMatchObject(failure('not a shell'));
});

async function openWithPassphrase(sshd) {
  const [path, TMPDIR] = [scratchFile('hello'), scratchFolder()];
  const terminal = startInTerminal(NODE, [PROGRAM, sshd.url(path)], { env: { TMPDIR } });
  await terminal.shows('passphrase');
  terminal.press('sesame\r');
  await terminal.shows('hello');
  return { path, TMPDIR, terminal };
}

function commandsThatName(text: string) {
  const all = execFileSync('busybox', ['ps', '-o', 'args'], { encoding: 'utf8' });
  return all.split('\n').filter((line) => line.includes(text));
}

onEachBoard(
  'a terminal is asked for the passphrase once a connection, and no ssh stays',
  { passphrase: 'sesame' },
  async (sshd) => {
    const { path, TMPDIR, terminal } = await openWithPassphrase(sshd);
    terminal.press('4a', ctrl('s'));
    await terminal.shows('Saved');
    expect([sshd.logins, fs.readFileSync(path, 'latin1')]).toEqual([1, 'Jello']);
    expect(commandsThatName(TMPDIR)).not.toEqual([]);
    terminal.press(ctrl('q'));
    await terminal.exited();
    expect(fs.readdirSync(TMPDIR)).toEqual([]);
    await expect.poll(() => [...commandsThatName(TMPDIR), ...sshd.root.processes()]).toEqual([]);
  },
);

onEachBoard(
  'a shared login that is lost is made again for the save',
  { passphrase: 'sesame' },
  async (sshd) => {
    const { path, TMPDIR, terminal } = await openWithPassphrase(sshd);
    sshd.cut();
    await terminal.shows('disconnected');
    terminal.press('4a', ctrl('s'));
    await terminal.shows(/passphrase.*passphrase/s);
    terminal.press('sesame\r');
    await terminal.shows('Saved');
    expect([fs.readFileSync(path, 'latin1'), fs.readdirSync(TMPDIR)]).toEqual(['Jello', []]);
  },
);

onEachBoard(
  'Ctrl+C at the prompt for a second server ends only that login',
  { passphrase: 'sesame' },
  async (sshd) => {
    const path = scratchFile('local');
    const terminal = startInTerminal(NODE, [PROGRAM, path]);
    await terminal.shows('local');
    terminal.press('4c', command(`open ${sshd.url(scratchFile('hello'))}`));
    await terminal.shows('passphrase');
    terminal.press(ctrl('c'));
    await terminal.shows(/cancelled/i);
    terminal.press(ctrl('s'));
    await terminal.shows('Saved');
    expect(fs.readFileSync(path, 'latin1')).toBe('Local');
  },
);

onEachBoard(
  'a login that asks nothing leaves the screen up, and Esc ends it',
  { loginScript: 'sleep 2' },
  async (sshd) => {
    const terminal = startInTerminal(NODE, [PROGRAM, scratchFile('local')]);
    await terminal.shows('local');
    terminal.press(command(`open ${sshd.url(scratchFile('hello'))}`));
    await expect.poll(() => sshd.logins).toBe(1);
    terminal.press(KEYS.esc);
    await terminal.shows(/local.*cancelled/is);
  },
);
