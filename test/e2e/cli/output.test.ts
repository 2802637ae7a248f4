// What -o writes, and what it spares.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { batch, hexink, NODE, PROGRAM } from '../../support/program.js';
import { scratchFile, testNeeding } from '../../support/scratch.js';
import { loopDevice } from '../../support/system.js';
import { command, ctrl, startEditor } from '../../support/terminal.js';

const text = (path: string) => fs.readFileSync(path, 'latin1');
const nothingWritten = { status: 1, stderr: expect.stringMatching(/^hexink: nothing was written to .*\n$/) };

test('-o belongs to the first document, and to no other once that is closed', () => {
  const [first, second] = [scratchFile('first'), scratchFile('second')];
  expect(batch(first, ['close'], ['-o', first])).toMatchObject(nothingWritten);
  expect(batch(first, [`open ${second}`, 'tab 1', 'close'], ['-o', first])).toMatchObject(nothingWritten);
  expect(batch(`${first}.typo`, [], ['--create', '-o', first])).toMatchObject(nothingWritten);
  expect(text(first)).toBe('first');
  expect(batch(first, [`open ${second}`, 'write 21', 'save-quit'], ['-o', `${first}.out`]).status).toBe(0);
  expect([text(`${first}.out`), text(second)]).toEqual(['first', '!econd']);
  expect(batch(`${first}.typo`, ['write 21'], ['--create', '-o', first]).status).toBe(0);
  expect(text(first)).toBe('!');
});

test('in the editor, a mistyped name or an empty tab leaves -o alone', async () => {
  const path = scratchFile('kept');
  for (const [args, keys] of [
    [[`${path}.typo`], ctrl('q')],
    [[], command(`open ${scratchFile('other')}`) + ctrl('q')],
  ] as const) {
    const editor = await startEditor([...args, '-o', path]);
    editor.press(keys);
    expect((await editor.exited()).exitCode).toBe(1);
    expect([editor.text(), text(path)]).toEqual([expect.stringContaining('nothing was written'), 'kept']);
  }
});

test('-o spares what a command has read, and --force does not', () => {
  const [path, part] = [scratchFile('body'), scratchFile('head')];
  expect(batch(path, [`insert-file ${part}`], ['-o', part]).stderr).toContain('would be lost');
  expect(text(part)).toBe('head');
  expect(batch(path, [`insert-file ${part}`, `save ${part} --force`]).status).toBe(0);
  expect(text(part)).toBe('headbody');
});

test('a command spares the files that a batch run has yet to reach', () => {
  const [first, second] = [scratchFile('first'), scratchFile('second')];
  const args = [first, second, '-e', 'select all', '-e', `write-selection ${second} --force`];
  expect([hexink(args).status, text(second)]).toEqual([2, 'second']);
});

test('standard output that is open on an input is refused, and answers stay out of a result', () => {
  const path = scratchFile('abc');
  const run = (redirection: string, ...args: string[]) =>
    spawnSync('sh', ['-c', `"$@" ${redirection}`, 'sh', NODE, PROGRAM, ...args], { encoding: 'utf8' });
  expect(run(`1<> ${path}`, 'dump', path).stderr).toContain('would be lost');
  expect(run(`< ${path}`, 'convert', '-', path, '--to', 'ihex').stderr).toContain('would be lost');
  expect(run('| cat', path, '-e', 'find 62', '-o', '/dev/stdout').stdout).toBe('abc');
  expect(text(path)).toBe('abc');
  expect(run(`< ${path}`, '-', '-e', 'insert 21', '-o', path).status).toBe(0);
  expect(text(path)).toBe('!abc');
});

test('a descriptor that was never passed is refused, whatever Node keeps under its number', () => {
  const path = scratchFile('8 bytes.');
  for (let descriptor = 3; descriptor < 24; descriptor++)
    expect(batch(path, [], ['-o', `/dev/fd/${descriptor}`]).status, `descriptor ${descriptor}`).toBe(2);
  expect(fs.readdirSync(dirname(path))).toEqual(['data.bin']);
});

testNeeding('root', 'losetup')('-o to a disk is refused before any command runs, also under -r', () => {
  const [path, device] = [scratchFile('abc'), loopDevice(scratchFile(Buffer.alloc(512)))];
  fs.symlinkSync(device, join(dirname(path), 'disk'));
  expect(batch(path, ['write 21', 'save'], ['-o', join(dirname(path), 'disk')]).status).toBe(2);
  expect(batch(path, [], ['-r', '-o', device]).status).toBe(2);
  expect([text(path), text(device)]).toEqual(['abc', '\0'.repeat(512)]);
});

test('a backup spares another file of the run', () => {
  const path = scratchFile('abc');
  fs.writeFileSync(`${path}~`, 'other');
  const { stderr } = batch(path, [`open ${path}~`, 'tab 1', 'write 21', 'save'], ['--backup']);
  expect([stderr, text(path), text(`${path}~`)]).toEqual([
    expect.stringContaining('would be lost'),
    'abc',
    'other',
  ]);
});

test('nothing is printed over an input', () => {
  const path = scratchFile('abcdefgh');
  for (const args of [['hash'], ['strings'], ['find', '61'], ['diff', path], ['-e', 'where']]) {
    const stdio = ['ignore', fs.openSync(path, 'r+'), 'ignore'] as const;
    const { status } = spawnSync(NODE, [PROGRAM, ...args, path], { stdio: [...stdio] });
    expect([args[0], status, text(path)]).toEqual([args[0], 2, 'abcdefgh']);
  }
});

test('a pipe that is named must take everything; standard output need not, and the commands go on', () => {
  const path = scratchFile(Buffer.alloc(1 << 20));
  const run = (line: string) =>
    spawnSync('sh', ['-c', line, 'sh', NODE, PROGRAM, path], { cwd: dirname(path), encoding: 'utf8' });
  expect(run('mkfifo pipe; head -c1 pipe & "$@" -b -o pipe')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('reader'),
  });
  expect(run(`"$@" -e select-all -e 'write-selection -' -e 'fill 21' -e save | head -c1`).stderr).toBe('');
  expect(text(path)[0]).toBe('!');
});

testNeeding('root', 'losetup')('the image behind a loop device is an input too', () => {
  const image = scratchFile(Buffer.alloc(512));
  expect(hexink(['dump', loopDevice(image), '-o', image]).stderr).toContain('would be lost');
  expect(fs.statSync(image).size).toBe(512);
});

test('less than a row of od -An words is refused, not swapped', () => {
  const { status } = hexink(['convert', '-', '-', '--from', 'hexdump', '--to', 'bin'], {
    input: ' 4241 4443\n',
  });
  expect(status).toBe(2);
});
