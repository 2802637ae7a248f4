import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { batch, hexink, NODE, preloading, PROGRAM, REAL_NODE } from '../../support/program.js';
import { hex, scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';

test('find prints one offset a line, and its status says whether there was any', () => {
  const file = scratchFile('AAAA');
  expect(hexink(['find', '4141', file])).toMatchObject({
    status: 0,
    stdout: '0x00000000\n0x00000001\n0x00000002\n',
  });
  expect(hexink(['find', '42', file])).toMatchObject({ status: 1, stdout: '', stderr: '' });
  expect(hexink(['find', '42', file, '--count'])).toMatchObject({ status: 1, stdout: '0\n' });
  expect(hexink(['find', '41', file, '--base', '0x100', '--range', '0x103..', '--json']).stdout).toBe(
    '{"offset":259,"length":1}\n',
  );
});

test('several files are labelled, and one that is missing does not stop the rest', () => {
  const cwd = scratchFolder();
  scratchFile('xA', 'a', cwd);
  scratchFile('x', 'b', cwd);
  expect(hexink(['find', '41', 'a', 'b'], { cwd })).toMatchObject({ status: 0, stdout: 'a:0x00000001\n' });
  expect(hexink(['find', '41', '*', '--count'], { cwd }).stdout).toBe('a:1\nb:0\n');
  const result = hexink(['find', '41', 'gone', 'a'], { cwd });
  expect(result).toMatchObject({ status: 2, stdout: 'a:0x00000001\n' });
  expect(result.stderr).toMatch(/^hexink: .*gone.*\n$/);
});

test('a pipe is searched in either direction, and an endless device up to the limit', () => {
  expect(hexink(['find', 'text:b', '-'], { input: 'abab' }).stdout).toBe('0x00000001\n0x00000003\n');
  expect(hexink(['find', 'text:b', '--backward'], { input: 'abab' }).stdout).toBe('0x00000003\n0x00000001\n');
  expect(hexink(['find', '00', '/dev/zero', '--range', '20M..', '--limit', '1']).stdout).toBe('0x01400000\n');
});

testNeeding('grep')('the hits are those of grep, with the kernel and without', () => {
  const file = scratchFile(seededBytes(1_000_000));
  const grep = spawnSync('grep', ['-obai', 'qz', file], {
    env: { ...process.env, LC_ALL: 'C' },
    encoding: 'utf8',
  });
  const expected = grep.stdout
    .trim()
    .split('\n')
    .map((line) => parseInt(line));
  expect(expected.length).toBeGreaterThan(10);
  for (const HEXINK_NO_WASM of ['', '1']) {
    const { stdout } = hexink(['find', 'text:qz', '--ignore-case', file], { env: { HEXINK_NO_WASM } });
    expect(stdout.trim().split('\n').map(Number)).toEqual(expected);
  }
});

test('a second thread shares a large file, in each form of the program', () => {
  const file = scratchFile('');
  const offsets = [100, 2 ** 24 - 1, 2 ** 28 + 5, 2 ** 29 + 2 ** 25];
  const descriptor = openSync(file, 'r+');
  for (const offset of offsets) writeSync(descriptor, 'mark', offset);
  closeSync(descriptor);
  const built = (name: string) => join(dirname(PROGRAM), name);
  const run = (args: string[], setUp = '') => {
    const { stdout, stderr } = spawnSync('sh', ['-c', `${setUp}\nexec "$@"`, 'sh', ...args], {
      env: { ...process.env, ...preloading('test/support/await-helper.cjs') },
      encoding: 'utf8',
    });
    return { found: stdout.trim().split('\n').map(Number), stderr };
  };
  const stderr = 'the helper ruled out a chunk\n';
  for (const program of [
    [NODE, PROGRAM],
    [REAL_NODE, built('hexink.cjs')],
  ])
    expect(run([...program, 'find', 'text:mark', file])).toEqual({ found: offsets, stderr });
  const script = `import(process.argv[1]).then(async ({ open }) => {
    const session = await open(process.argv[2]);
    for (const { text } of await session.run('find text:mark --range 0x1100000..')) console.log(text);
  })`;
  const library = [REAL_NODE, '-e', script, built('library/index.js'), file];
  expect(run(library)).toEqual({ found: [offsets[2]], stderr });
  const first = [NODE, PROGRAM, 'find', 'text:mark', file, '--limit', '2'];
  for (const setUp of ['export HEXINK_NO_WASM=1', 'ulimit -v 11700000'])
    expect(run(first, setUp)).toEqual({ found: offsets.slice(0, 2), stderr: '' });
});

test('a script finds, replaces and saves; no hit saves nothing', () => {
  const file = scratchFile(hex('00 cafe 00 cafe'));
  expect(batch(file, ['write 11', 'replace-all beef 00', 'save']).status).toBe(1);
  expect(batch(file, ['find cafe', 'replace-all cafe ??0102', 'save'])).toMatchObject({
    status: 0,
    stdout: '0x00000001\n',
  });
  expect(readFileSync(file)).toEqual(hex('00 ca0102 00 ca0102'));
});

test('a regex that backtracks for ever ends a script with an error', () => {
  const result = batch(scratchFile('a'.repeat(100)), ['find regex:(a+)+b']);
  expect(result.status).toBe(2);
  expect(result.stderr).toMatch(/^hexink: .*backtracking.*\n$/);
});
