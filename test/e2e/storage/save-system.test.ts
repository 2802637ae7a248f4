// Saving against the real system: owners, attributes, holes, full disks and running programs.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { batch, copyProgram, hexink, NODE, PROGRAM } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { mounted, NOBODY, smallDisk } from '../../support/system.js';

const text = (path: string) => fs.readFileSync(path, 'latin1');
const allocated = (path: string) => fs.statSync(path).blocks * 512;

function bytesAt(path: string, position: number, length: number) {
  const [descriptor, bytes] = [fs.openSync(path, 'r'), Buffer.alloc(length)];
  fs.readSync(descriptor, bytes, 0, length, position);
  fs.closeSync(descriptor);
  return bytes.toString('hex');
}

/** Runs a copy of the program as a user who can write neither a home nor a state folder. */
function asNobody(path: string, commands: string[], flags: string[] = []) {
  const folder = scratchFolder();
  fs.chmodSync(folder, 0o1777);
  fs.chmodSync(dirname(path), 0o755);
  const args = [copyProgram(folder), path, ...commands.flatMap((command) => ['-e', command]), ...flags];
  const env = { PATH: process.env.PATH, HOME: '/nonexistent', TMPDIR: folder };
  return spawnSync(NODE, args, { uid: NOBODY, gid: NOBODY, env, cwd: folder, encoding: 'utf8' });
}

testNeeding(
  'root',
  'setfattr',
  'setfacl',
)('mode, owner, attributes, ACLs and symbolic links stay', () => {
  const path = scratchFile('abc');
  fs.chownSync(path, 1234, 5678);
  fs.chmodSync(path, 0o6751);
  execFileSync('setfattr', ['-n', 'user.note', '-v', 'kept', path]);
  execFileSync('setfacl', ['-m', 'u:4321:rw', path]);
  execFileSync('setfacl', ['-d', '-m', 'u:999:rwx', dirname(path)]);
  fs.symlinkSync(path, `${path}.link`);
  const describeFile = () => {
    const { mode, uid, gid } = fs.statSync(path);
    return [mode, uid, gid, execFileSync('getfattr', ['--absolute-names', '-d', '-m', '-', path]).toString()];
  };
  const before = describeFile();
  for (const [edit, env] of [['write 31'], ['insert 32'], ['insert 33', { PATH: '/nonexistent' }]] as const) {
    expect(batch(`${path}.link`, [edit, 'save'], [], { env }).stderr).toBe('');
    expect(describeFile()).toEqual(before);
  }
  expect(text(path)).toBe('321bc');
  expect(fs.lstatSync(`${path}.link`).isSymbolicLink()).toBe(true);
  expect(fs.readdirSync(dirname(path))).toHaveLength(2);
});

testNeeding('root')('another user saves in a folder that cannot be written, keeping owner and mode', () => {
  for (const [owner, mode] of [
    [0, 0o666],
    [NOBODY, 0o4755],
  ] as const) {
    const path = scratchFile('abc');
    fs.chownSync(path, owner, owner);
    fs.chmodSync(path, mode);
    expect(asNobody(path, ['insert 31', 'save'])).toMatchObject({ status: 0, stderr: '' });
    expect([text(path), fs.statSync(path).uid, fs.statSync(path).mode & 0o7777]).toEqual([
      '1abc',
      owner,
      mode,
    ]);
  }
});

testNeeding('root')(
  'an edit to a file that cannot be written is refused at once, unless it is for -o',
  () => {
    const path = scratchFile('abc');
    expect(asNobody(path, ['write 31'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('read-only'),
    });
    expect(asNobody(path, ['write 31'], ['-o', '-'])).toMatchObject({ status: 0, stdout: '1bc' });
    expect(asNobody(path, ['read-only off', 'write 31', 'save']).stderr).toContain('permission denied');
    expect(text(path)).toBe('abc');
  },
);

testNeeding('root', 'mount')('on a full disk the file stays whole and nothing is left behind', () => {
  const disk = smallDisk('1m');
  const original = seededBytes(700_000);
  const path = scratchFile(original, 'data.bin', disk);
  const env = { XDG_STATE_HOME: join(disk, 'state') };
  const files = () =>
    fs.readdirSync(disk, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const refuses = (edits: string[], cause: RegExp) => {
    const { status, stderr } = batch(path, [...edits, 'save'], [], { env });
    expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
    expect(fs.readFileSync(path).equals(original)).toBe(true);
    expect(files()).toHaveLength(1);
  };
  refuses(['insert 01'], /no space left/);
  refuses(['select all', 'fill 55'], /journal of 1\.3 MiB does not fit.*--no-journal/);
  expect(batch(path, ['select all', 'fill 55', 'insert 55', 'save --no-journal'], [], { env }).status).toBe(
    0,
  );
  expect(fs.readFileSync(path).equals(Buffer.alloc(700_001, 0x55))).toBe(true);
});

testNeeding('root', 'mount')(
  'a disk that fills while holes are overwritten gets its old content back',
  () => {
    const path = scratchFile('', 'data.bin', smallDisk('256k'));
    fs.truncateSync(path, 1 << 20);
    expect(batch(path, ['select all', 'fill 55', 'save']).stderr).toMatch(/no space left on device\n$/);
    expect(fs.readFileSync(path).equals(Buffer.alloc(1 << 20))).toBe(true);
  },
);

test('one byte changes beyond 4 GiB in a sparse 1 TiB file, which stays sparse as it grows', () => {
  const path = scratchFile('');
  fs.truncateSync(path, 2 ** 40);
  expect(
    batch(path, ['goto 8G', 'write ab', 'save', 'resize 2T', 'goto end', 'write cd', 'save']).status,
  ).toBe(0);
  expect([bytesAt(path, 0, 1), bytesAt(path, 2 ** 33 - 1, 3), bytesAt(path, 2 ** 41, 1)]).toEqual([
    '00',
    '00ab00',
    'cd',
  ]);
  expect(allocated(path)).toBeLessThan(1 << 20);
});

test.each([
  ['asked of the system', process.env.PATH],
  ['found by reading', '/nonexistent'],
])('holes %s stay holes after an insertion, and in -o', (_, PATH) => {
  const path = scratchFile('head');
  fs.truncateSync(path, 70 << 20);
  fs.appendFileSync(path, 'tail');
  expect(batch(path, ['insert 31', 'save'], ['-o', `${path}.out`], { env: { PATH } }).status).toBe(0);
  for (const file of [path, `${path}.out`]) {
    expect([bytesAt(file, 0, 6), bytesAt(file, 70 << 20, 5)]).toEqual(['316865616400', '007461696c']);
    expect(allocated(file)).toBeLessThan(1 << 20);
  }
});

test('a program can be patched while it runs', async () => {
  const path = join(scratchFolder(), 'sleep');
  fs.copyFileSync('/bin/sleep', path);
  const child = spawn(path, ['60']);
  onTestFinished(() => void child.kill());
  await once(child, 'spawn');
  expect(batch(path, ['goto 9', 'write 01', 'save']).stderr).toBe('');
  expect([bytesAt(path, 8, 2), fs.statSync(path).mode]).toEqual(['0001', fs.statSync('/bin/sleep').mode]);
});

test('a batch over many files does not run out of descriptors', () => {
  const folder = scratchFolder();
  const paths = Array.from({ length: 90 }, (_, index) => scratchFile('a', String(index), folder));
  const limited = ['-c', 'ulimit -n 64; exec "$@"', 'sh', NODE, PROGRAM];
  const { stderr } = spawnSync('sh', [...limited, ...paths, '-e', 'insert 31', '-e', 'save'], {
    encoding: 'utf8',
  });
  expect([stderr, new Set(paths.map(text))]).toEqual(['', new Set(['1a'])]);
  expect(spawnSync('sh', [...limited, 'hash', ...paths]).status).toBe(0);
});

test('-o leaves no partial file, and appends where standard output does', () => {
  const path = scratchFile('abc');
  expect(hexink([path, '-e', 'resize 9P', '-o', `${path}.out`]).status).toBe(2);
  expect(fs.readdirSync(dirname(path))).toEqual(['data.bin']);
  const log = scratchFile('first ');
  spawnSync(NODE, [PROGRAM, path, '-b', '-o', '/dev/stdout'], { stdio: ['ignore', fs.openSync(log, 'a')] });
  expect(text(log)).toBe('first abc');
});

function program(capability?: string) {
  const path = join(scratchFolder(), 'program');
  fs.copyFileSync('/bin/true', path);
  if (capability) execFileSync('setcap', [capability, path]);
  return path;
}

const capabilitiesOf = (path: string) => execFileSync('getcap', [path], { encoding: 'utf8' });

testNeeding('root', 'setcap')("a program's capabilities stay, or hexink says that they have not", () => {
  const path = program('cap_net_raw=ep');
  const patch = ['goto 9', 'write 01', 'save'];
  for (const edits of [patch, ['goto end', 'insert 00', 'save']]) {
    expect(batch(path, edits)).toMatchObject({ status: 0, stderr: '' });
    expect(capabilitiesOf(path)).toContain('cap_net_raw=ep');
  }
  const withoutCp = batch(program('cap_net_raw=ep'), patch, [], { env: { PATH: '/nonexistent' } });
  expect(withoutCp).toMatchObject({ status: 0, stderr: expect.stringContaining('lost its capabilities') });

  const [capable, plain] = [program('cap_net_raw=ep'), program()];
  for (const other of [capable, plain]) fs.chmodSync(other, 0o4777);
  expect(asNobody(capable, patch).stderr).toMatch(/has lost its capabilities; setcap[^]*set-user-ID/);
  expect(asNobody(plain, patch).stderr).toMatch(/^[^\n]*set-user-ID[^\n]*\n$/);
});

test('a cp that cannot copy attributes is found out before a byte is written', () => {
  const [path, tools] = [scratchFile(seededBytes(100_000)), scratchFolder()];
  const script = `#!/bin/sh\n/bin/cat ${dirname(path)}/.*-part >> ${tools}/seen\nexit 1\n`;
  fs.writeFileSync(join(tools, 'cp'), script, { mode: 0o755 });
  expect(batch(path, ['insert 01', 'save'], [], { env: { PATH: tools } })).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect([text(join(tools, 'seen')), fs.statSync(path).size]).toEqual(['', 100_001]);
});

testNeeding('root', 'mount')("a file of an overlay's lower layer is saved, again and again", () => {
  const [lower, layers] = [smallDisk('1m'), smallDisk('1m')];
  for (const name of ['upper', 'work']) fs.mkdirSync(join(layers, name));
  for (const name of ['write', 'insert', 'linked', 'output']) scratchFile('abc', name, lower);
  fs.linkSync(join(lower, 'linked'), join(lower, 'second'));
  const options = `lowerdir=${lower},upperdir=${layers}/upper,workdir=${layers}/work,xino=off`;
  const merged = mounted(['-t', 'overlay', '-o', options, 'overlay']);
  for (const [name, edit, wanted] of [
    ['write', 'write 31', '11c'],
    ['insert', 'insert 31', '11abc'],
    ['linked', 'insert 31', '11abc'],
  ] as const) {
    const path = join(merged, name);
    expect(
      batch(path, [edit, 'save', edit, 'save', 'undo', 'undo', 'goto 0', 'expect text:abc', 'redo', 'redo']),
    ).toMatchObject({ status: 0, stderr: '' });
    expect(text(path)).toBe(wanted);
  }
  expect(batch(join(merged, 'write'), [], ['-o', join(merged, 'output')]).stderr).toBe('');
  expect(text(join(merged, 'output'))).toBe('11c');
});

testNeeding('root')("root makes nothing under a user's home", () => {
  const [home, path] = [scratchFolder(), scratchFile('abc')];
  fs.chownSync(home, NOBODY, NOBODY);
  const env = { HOME: home, XDG_STATE_HOME: undefined, XDG_CACHE_HOME: undefined };
  expect(
    batch(path, ['bookmark-add here', 'write 31', 'save', 'bookmark-remove-all'], [], { env }),
  ).toMatchObject({ status: 0, stderr: '' });
  expect([fs.readdirSync(home), text(path)]).toEqual([[], '1bc']);
});
