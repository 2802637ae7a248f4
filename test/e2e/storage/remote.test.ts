import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { batchArguments, startHexink } from '../../support/background.js';
import { editorOn } from '../../support/editor.js';
import { batch } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { startSshd, type Sshd } from '../../support/sshd.js';

const MIB = 1 << 20;
const LARGE = seededBytes(3 * MIB);
const INSERTED = Buffer.concat([Buffer.of(0xaa), LARGE]);
const sshTest = testNeeding('sshd', 'ssh');

let shared: Promise<Sshd> | undefined;
afterAll(async () => (await shared)?.stop());

async function server(sftpFlags?: string) {
  const sshd = await (sftpFlags ? startSshd({ sftpFlags }) : (shared ??= startSshd()));
  if (sftpFlags) onTestFinished(sshd.stop);
  process.env.HEXINK_SSH = sshd.command;
  sshd.traffic = 0;
  return sshd;
}

const run = (url: string, commands: string[], flags: string[] = []) =>
  startHexink(batchArguments(url, commands, flags)).done;
const holds = (path: string, bytes: Uint8Array) => fs.readFileSync(path).equals(bytes);
const siblings = (path: string) => fs.readdirSync(dirname(path)).sort();

sshTest('patching a byte of 10 GiB takes under 1 MiB on the wire', async () => {
  const [sshd, path] = [await server(), scratchFile('')];
  fs.truncateSync(path, 10 * 2 ** 30);
  expect(await run(sshd.url(path), ['goto 9G', 'write 5a', 'save'])).toMatchObject({ status: 0, stderr: '' });
  expect(sshd.traffic).toBeLessThan(MIB);
  expect(batch(path, ['expect 00', 'goto 9G-1', 'expect 005a00']).status).toBe(0);
  expect(fs.statSync(path).blocks).toBeLessThan(100);
});

sshTest('subcommands read a remote file, whatever its name holds', async () => {
  const [sshd, path] = [await server(), scratchFile(LARGE, `-a b;$(x)'"#?é 100%.bin`)];
  const { stdout } = await startHexink(['hash', sshd.url(path)]).done;
  expect(stdout).toContain(createHash('sha256').update(LARGE).digest('hex'));
  expect(sshd.traffic).toBeLessThan(LARGE.length * 1.1);
});

sshTest('an insertion is copied on the server; mode, symbolic link and undo survive', async () => {
  const [sshd, path] = [await server(), scratchFile(LARGE)];
  const link = join(dirname(path), 'link');
  fs.chmodSync(path, 0o751);
  fs.symlinkSync(path, link);
  const { run } = await editorOn(sshd.url(link));
  await run('insert aa', 'save');
  expect(holds(path, INSERTED)).toBe(true);
  expect(sshd.traffic).toBeLessThan(MIB);
  await run('delete', 'save', 'undo', 'undo', 'save');
  expect(holds(path, LARGE)).toBe(true);
  expect([fs.statSync(path).mode & 0o777, fs.lstatSync(link).isSymbolicLink()]).toEqual([0o751, true]);
  expect(siblings(path)).toEqual(['data.bin', 'link']);
});

sshTest('undo and the clipboard reach across a save by rename after a lost connection too', async () => {
  const [sshd, path] = [await server(), scratchFile(LARGE)];
  const { editor, run } = await editorOn(sshd.url(path));
  await run('select 1M:2M', 'copy', 'select 10:100', 'delete', 'save');
  expect(sshd.traffic).toBeLessThan(MIB);
  sshd.cut();
  await expect.poll(() => editor.view.document.store.status).toBe('disconnected');
  await run('undo', 'select-none', 'goto end', 'paste', 'save');
  expect(holds(path, Buffer.concat([LARGE, LARGE.subarray(MIB)]))).toBe(true);
});

sshTest('a private file stays private in a copy, and when it is written again', async () => {
  const [sshd, path] = [await server(), scratchFile('secret')];
  fs.chmodSync(path, 0o600);
  const { run } = await editorOn(sshd.url(path));
  fs.rmSync(path);
  await run('save --force', `save ${path}.copy`);
  expect([path, `${path}.copy`].map((name) => fs.statSync(name).mode & 0o777)).toEqual([0o600, 0o600]);
});

sshTest('a second hard link shows an insertion too', async () => {
  const [sshd, path] = [await server(), scratchFile(LARGE)];
  fs.linkSync(path, `${path}.2`);
  await (await editorOn(sshd.url(path))).run('insert aa', 'save');
  expect([holds(path, INSERTED), holds(`${path}.2`, INSERTED)]).toEqual([true, true]);
});

sshTest("a server without OpenSSH's extensions takes every kind of save", async () => {
  const sshd = await server('-P copy-data,posix-rename,hardlink,fsync,statvfs');
  const path = scratchFile(LARGE);
  const { run } = await editorOn(sshd.url(path));
  await run('insert aa', 'save', `save ${sshd.url(path)}.copy`);
  expect([holds(path, INSERTED), holds(`${path}.copy`, INSERTED)]).toEqual([true, true]);
});

sshTest('overwriting, growing and cutting can all be undone after a save', async () => {
  const [sshd, path] = [await server(), scratchFile('hello world')];
  const { run } = await editorOn(sshd.url(path));
  const states = ['hello world'];
  for (const edit of ['write text:J', 'resize 4', 'insert text:--', 'resize 8']) {
    await run(edit, 'save');
    states.push(fs.readFileSync(path, 'latin1'));
  }
  expect(states.slice(1)).toEqual(['Jello world', 'Jell', 'J--ell', 'J--ell\0\0']);
  for (const state of states.toReversed().slice(1)) {
    await run('undo', 'save');
    expect(fs.readFileSync(path, 'latin1')).toBe(state);
  }
});

sshTest('--create, --backup, --range and -o work on remote files', async () => {
  const [sshd, folder] = [await server(), scratchFolder()];
  const url = sshd.url(`${folder}/new`);
  expect((await run(url, ['write text:abcdef', 'save'], ['--create'])).status).toBe(0);
  expect((await run(url, ['write text:X', 'save'], ['--backup', '--range', '2:2'])).status).toBe(0);
  expect((await run(url, ['write text:Y'], ['-o', `${url}2`])).status).toBe(0);
  const contents = fs.readdirSync(folder).map((name) => `${name} ${fs.readFileSync(join(folder, name))}`);
  expect(contents.sort()).toEqual(['new abXdef', 'new2 YbXdef', 'new~ abcdef']);
});

sshTest("another program's change is never saved over unasked, even within the same second", async () => {
  const [sshd, path] = [await server(), scratchFile('aaaa')];
  const { run } = await editorOn(sshd.url(path));
  const { atime, mtime } = fs.statSync(path);
  await run('write text:X');
  fs.writeFileSync(path, 'bbbb');
  fs.utimesSync(path, atime, mtime);
  await expect(run('save')).rejects.toThrow('by another program');
  expect(fs.readFileSync(path, 'latin1')).toBe('bbbb');
  fs.rmSync(path);
  await expect(run('save')).rejects.toThrow('deleted');
  await run('save --force');
  expect(fs.readFileSync(path, 'latin1')).toBe('Xbbb');
});

sshTest(
  'after a lost connection the edits are there, reads say why they fail, and save reconnects',
  async () => {
    const [sshd, path] = [await server(), scratchFile('hello')];
    const { editor, run, bytes } = await editorOn(sshd.url(path));
    await run('write text:J');
    sshd.cut();
    await expect.poll(() => editor.view.document.store.status).toBe('disconnected');
    await expect(bytes()).rejects.toThrow('lost the connection');
    await run('save');
    expect(fs.readFileSync(path, 'latin1')).toBe('Jello');
  },
);

sshTest('a save that is cancelled on a silent connection ends, and can be tried again', async () => {
  const [sshd, path] = [await server(), scratchFile('hello')];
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

sshTest('a run that loses its connection half-way is rolled back by the next', async () => {
  const [sshd, path] = [await server(), scratchFile(LARGE)];
  sshd.cutAt = 5.5 * MIB;
  const cutOff = await run(sshd.url(path), ['select all', 'fill 77', 'save']);
  expect(cutOff).toMatchObject({ status: 2, stderr: expect.stringContaining('half-written') });
  expect(holds(path, LARGE)).toBe(false);
  expect((await run(sshd.url(path), [], ['--read-only'])).stderr).toContain('torn');
  expect(await run(sshd.url(path), [])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('restored'),
  });
  expect(holds(path, LARGE)).toBe(true);
});

sshTest('the unfinished copy of a killed save is cleared away by the next', async () => {
  const [sshd, path] = [await server(), scratchFile(LARGE)];
  sshd.cutAt = MIB;
  expect((await run(sshd.url(path), [`insert file:${path}`, 'save'])).status).toBe(2);
  expect([holds(path, LARGE), siblings(path).length]).toEqual([true, 2]);
  expect((await run(sshd.url(path), ['insert aa', 'save'])).status).toBe(0);
  expect([holds(path, INSERTED), siblings(path)]).toEqual([true, ['data.bin']]);
});

testNeeding(
  'sshd',
  'ssh',
  'root',
  'mount',
)('a full disk on the server leaves the file whole', async () => {
  const [sshd, folder] = [await server(), scratchFolder()];
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=4m', 'tmpfs', folder]);
  onTestFinished(() => void execFileSync('umount', ['--lazy', folder]));
  const path = scratchFile(LARGE, 'data.bin', folder);
  for (const edits of [['insert aa'], ['write 01', 'resize 6M', 'select 3M..', 'fill 77']]) {
    const { status, stderr } = await run(sshd.url(path), [...edits, 'save']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/no space left|full disk/)]);
    expect([holds(path, LARGE), siblings(path)]).toEqual([true, ['data.bin']]);
  }
});

sshTest('failures are one line that names the cause', async () => {
  const [sshd, path] = [await server('-R'), scratchFile('hello')];
  for (const [url, cause] of [
    [sshd.url(`${path}.absent`), 'no such file or directory'],
    [sshd.url(dirname(path)), 'it is a folder'],
    [sshd.url(path), 'write: .*permission denied'],
  ] as const) {
    const { status, stderr } = await run(url, ['write 00', 'save']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(new RegExp(`^hexink: .*${cause}.*\n$`))]);
  }
  expect(fs.readFileSync(path, 'latin1')).toBe('hello');
});

/** An ssh that connects nowhere: it notes its arguments and runs `then`. */
function standIn(then: string) {
  const script = scratchFile(`printf '%s\\n' "$@" > "$0.arguments"; ${then}`, 'ssh');
  const noted = () => fs.existsSync(`${script}.arguments`) && fs.readFileSync(`${script}.arguments`, 'utf8');
  return { noted, open: (url: string) => batch(url, [], [], { env: { HEXINK_SSH: `sh '${script}'` } }) };
}

test('ssh gets the host after --, and never the path; its last words are the error', () => {
  const { noted, open } = standIn('echo "no route today" >&2; exit 255');
  expect(open('ssh://me@[::1]:2222/-x').stderr).toBe(
    'hexink: cannot open ssh://me@[::1]:2222/-x: no route today\n',
  );
  expect(noted()).toMatch(/\n-l\nme\n-p\n2222\n-s\n--\n::1\nsftp\n$/);
});

test('a host, user or port that could be an option is refused before ssh starts', () => {
  const { noted, open } = standIn('exit 1');
  for (const server of ['-V', '[-V]', '-V@localhost', '%2dV@localhost', 'localhost:-1', 'a b', 'a;b', '']) {
    expect(open(`ssh://${server}/file`).status).toBe(2);
  }
  expect(noted()).toBe(false);
});

test('a greeting in place of SFTP is explained', () => {
  expect(standIn('echo Welcome home; cat >/dev/null').open('ssh://localhost/file').stderr).toContain(
    'login script',
  );
});
