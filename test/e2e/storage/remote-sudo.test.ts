import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { expect } from 'vitest';
import { GUEST } from '../../support/busybox-root.js';
import {
  copyBytes,
  DONE,
  failure,
  holds,
  MIB,
  onEachBoard,
  patched,
  runBatch,
  runHexink,
  siblings,
} from '../../support/remote.js';
import { scratchFile, seededBytes } from '../../support/scratch.js';
import { loopDevice } from '../../support/system.js';

const CONTENT = seededBytes(2 * MIB);

for (const sftp of [false, true]) {
  onEachBoard(
    "--sudo reads and saves another user's file, which keeps its owner and mode",
    { sudo: 'allowed', sftp },
    async (sshd) => {
      const path = scratchFile(CONTENT);
      const url = sshd.url(path);
      fs.chownSync(path, 12, 34);
      fs.chmodSync(path, 0o2750);
      expect(await runBatch(url, [])).toMatchObject(failure('permission denied'));
      sshd.logins = 0;
      const edits = ['write 01', 'save', 'goto 0', 'insert 02', 'save'];
      expect(await runBatch(url, edits, ['--sudo'])).toMatchObject(DONE);
      expect(holds(path, Buffer.concat([Buffer.of(2, 1), CONTENT.subarray(1)]))).toBe(true);
      expect(fs.statSync(path)).toMatchObject({ uid: 12, gid: 34, mode: 0o102750 });
      expect((await runHexink('dump', url, '--range', '0:2', '--sudo')).stdout).toContain('02 01');
      expect([siblings(path), sshd.logins]).toEqual([['data.bin'], 2]);
    },
  );
}

onEachBoard(
  '--sudo reads and writes a device',
  { sudo: 'allowed' },
  async (sshd) => {
    const image = scratchFile(CONTENT);
    const url = sshd.url(loopDevice(image));
    expect(await runBatch(url, [])).toMatchObject(failure('permission denied'));
    expect(await runBatch(url, ['goto 510', 'write 55aa', 'save'], ['--sudo', '--writable'])).toMatchObject(
      DONE,
    );
    expect(await copyBytes(scratchFile('\x01'), url, '--sudo', '--writable')).toMatchObject(DONE);
    expect(holds(image, patched(patched(CONTENT, 510, 0x55, 0xaa), 0, 1))).toBe(true);
  },
  ['losetup'],
);

for (const [situation, options, cause] of [
  ['wants a password', { sudo: 'with a password' }, 'password'],
  [
    'wants a password after a noisy login',
    { sudo: 'with a password', loginScript: 'printf a; printf b >&2' },
    'password',
  ],
  ['does not know the user', { sudo: 'forbidden' }, 'sudo'],
  ['is missing', { sudo: 'allowed', without: ['sudo'] }, 'sudo'],
] as const) {
  onEachBoard(
    `if sudo ${situation}, one line says so and nothing is done without it`,
    options,
    async (sshd) => {
      const path = scratchFile('hello');
      for (const name of [path, dirname(path)]) fs.chownSync(name, GUEST.id, GUEST.id);
      expect(await runBatch(sshd.url(path), ['write 00', 'save'], ['--sudo'])).toMatchObject(failure(cause));
      expect(fs.readFileSync(path, 'latin1')).toBe('hello');
    },
  );
}

onEachBoard(
  'without --sudo, a save keeps the owner of a file that the user may only write',
  { sudo: 'allowed' },
  async (sshd) => {
    const path = scratchFile(CONTENT);
    fs.chmodSync(dirname(path), 0o777);
    fs.chmodSync(path, 0o644);
    expect(await runBatch(sshd.url(path), ['insert 01', 'save'])).toMatchObject(failure('permission denied'));
    fs.chmodSync(path, 0o666);
    expect(await runBatch(sshd.url(path), ['insert 01', 'save'])).toMatchObject(DONE);
    expect(holds(path, Buffer.concat([Buffer.of(1), CONTENT]))).toBe(true);
    expect([fs.statSync(path).uid, siblings(path)]).toEqual([0, ['data.bin']]);
  },
);
