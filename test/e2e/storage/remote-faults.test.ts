import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { DONE, failure, holds, MIB, onEachServer, runBatch, siblings } from '../../support/remote.js';
import { scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';

const LARGE = seededBytes(3 * MIB);
const INSERTED = Buffer.concat([Buffer.of(0xaa), LARGE]);
const MOUNTS = ['root', 'mount'];

const remount = (path: string, option: string) =>
  execFileSync('mount', ['-o', `remount,${option}`, dirname(path)]);

function fileOnSmallDisk(content: Uint8Array | string) {
  const folder = scratchFolder();
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=4m', 'tmpfs', folder]);
  // The server may still hold the file open.
  onTestFinished(() => void execFileSync('umount', ['--lazy', folder]));
  return scratchFile(content, 'data.bin', folder);
}

onEachServer(
  'after a lost connection the edits are there, reads say why they fail, and save reconnects',
  async (sshd) => {
    const path = scratchFile('hello');
    const { editor, run, bytes } = await editorOn(sshd.url(path));
    await run('write text:J');
    sshd.cut();
    await expect.poll(() => editor.view.document.store.status).toBe('disconnected');
    await expect(bytes()).rejects.toThrow('lost the connection');
    await run('save');
    expect(fs.readFileSync(path, 'latin1')).toBe('Jello');
  },
);

onEachServer('a save that is cancelled on a silent connection ends, and can be tried again', async (sshd) => {
  const path = scratchFile('hello');
  const { editor, run } = await editorOn(sshd.url(path));
  await run('write text:J');
  sshd.stall();
  sshd.traffic = 0;
  const saving = run('save');
  await expect.poll(() => sshd.traffic).toBeGreaterThan(0);
  editor.cancelJobs();
  await expect(saving).rejects.toThrow('cancelled');
  sshd.cut();
  await run('save');
  expect(fs.readFileSync(path, 'latin1')).toBe('Jello');
});

onEachServer('the unfinished copy of a save that was cut off is cleared away', async (sshd) => {
  const path = scratchFile(LARGE);
  sshd.cutAt = MIB;
  expect((await runBatch(sshd.url(path), [`insert file:${path}`, 'save'])).status).toBe(2);
  expect(holds(path, LARGE)).toBe(true);
  // A shell outlives its link for long enough to remove the copy itself.
  await expect.poll(() => siblings(path).length).toBe('root' in sshd ? 1 : 2);
  expect((await runBatch(sshd.url(path), ['insert aa', 'save'])).status).toBe(0);
  expect([holds(path, INSERTED), siblings(path)]).toEqual([true, ['data.bin']]);
});

onEachServer('a run that loses its connection half-way is rolled back by the next', async (sshd) => {
  const path = scratchFile(LARGE);
  Object.assign(sshd, { counted: 'to the server', cutAt: 2.5 * MIB });
  expect(await runBatch(sshd.url(path), ['select all', 'fill random', 'save'])).toMatchObject(
    failure('half-written'),
  );
  expect(holds(path, LARGE)).toBe(false);
  expect((await runBatch(sshd.url(path), [], ['--read-only'])).stderr).toContain('torn');
  expect(await runBatch(sshd.url(path), [])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('restored'),
  });
  expect(holds(path, LARGE)).toBe(true);
});

for (const [how, edits] of Object.entries({
  'by rename': ['insert aa'],
  'in place': ['write 01', 'resize 6M', 'select 3M..', 'fill 77'],
})) {
  onEachServer(
    `a save ${how} to a full disk leaves the file whole, and succeeds once there is room`,
    async (sshd) => {
      const path = fileOnSmallDisk(LARGE);
      const { run, bytes } = await editorOn(sshd.url(path));
      await run(...edits);
      const edited = await bytes();
      await expect(run('save')).rejects.toThrow(/^.*(no space left|full disk).*$/i);
      expect([holds(path, LARGE), siblings(path)]).toEqual([true, ['data.bin']]);
      remount(path, 'size=16m');
      await run('save');
      expect(holds(path, edited)).toBe(true);
    },
    MOUNTS,
  );
}

onEachServer(
  'a full disk names the way out',
  async (sshd) => {
    const path = fileOnSmallDisk(LARGE);
    expect(await runBatch(sshd.url(path), ['write 01', 'save'], ['--backup'])).toMatchObject(
      failure('no backup.*no space'),
    );
    expect(await runBatch(sshd.url(path), ['insert aa', 'save'])).toMatchObject(failure('save --no-journal'));
    expect(await runBatch(sshd.url(path), ['insert aa', 'save --no-journal'])).toMatchObject({ status: 0 });
    expect([holds(path, INSERTED), siblings(path)]).toEqual([true, ['data.bin']]);
  },
  MOUNTS,
);

onEachServer(
  'a read-only file system is named, and its files can still be read and saved elsewhere',
  async (sshd) => {
    const path = fileOnSmallDisk('hello');
    remount(path, 'ro');
    const [url, copy] = [sshd.url(path), scratchFile('')];
    expect(await runBatch(url, ['write 00', 'save'])).toMatchObject(failure('read-only file system'));
    expect(await runBatch(copy, [], ['-o', `${url}.new`])).toMatchObject(failure('read-only file system'));
    expect(await runBatch(url, ['write text:J'], ['-o', copy])).toMatchObject(DONE);
    expect([path, copy].map((name) => fs.readFileSync(name, 'latin1'))).toEqual(['hello', 'Jello']);
  },
  MOUNTS,
);

onEachServer(
  'a file system that turns read-only leaves the edits open',
  async (sshd) => {
    const path = fileOnSmallDisk('hello');
    const { run } = await editorOn(sshd.url(path));
    await run('write text:J');
    remount(path, 'ro');
    await expect(run('save')).rejects.toThrow(/^.*read-only file system.*$/i);
    expect(fs.readFileSync(path, 'latin1')).toBe('hello');
    remount(path, 'rw');
    await run('save');
    expect(fs.readFileSync(path, 'latin1')).toBe('Jello');
  },
  MOUNTS,
);

onEachServer('what cannot be opened is one line that names the cause', async (sshd) => {
  const path = scratchFile('hello');
  execFileSync('mkfifo', [`${path}.pipe`]);
  for (const [name, cause] of [
    [`${path}.absent`, 'no such file or directory'],
    [dirname(path), 'it is a folder'],
    [`${path}.pipe`, 'a (named )?pipe|not a regular file'],
  ]) {
    expect(await runBatch(sshd.url(name), ['write 00', 'save'])).toMatchObject(failure(cause));
  }
});
