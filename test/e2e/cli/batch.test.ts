import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { batch, hexink, pathWithHexink } from '../../support/program.js';
import { hex, scratchFile, scratchFolder } from '../../support/scratch.js';

test('it runs the commands and saves', () => {
  const path = scratchFile(hex('00112233'));
  const commands = [
    'expect 0011',
    'goto 1',
    'write ff',
    'insert u16be:258',
    'select 0:1',
    'delete',
    'resize 8',
    'undo',
    'redo',
    'save',
  ];
  expect(batch(path, commands)).toMatchObject({ status: 0, stdout: '', stderr: '' });
  expect(readFileSync(path)).toEqual(hex('ff0102 2233 000000'));
});

test('it writes nothing except by save or -o, and warns', () => {
  const path = scratchFile('abc');
  expect(hexink([path, '-e', 'write 00'])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('not saved'),
  });
  expect(batch(path, ['write text:X', 'where'], ['-o', '-'])).toMatchObject({
    stdout: 'Xbc',
    stderr: '0x00000001\n',
  });
  expect(readFileSync(path, 'utf8')).toBe('abc');
});

test('syntax is checked before anything runs, and -o is written only on status 0', () => {
  const path = scratchFile('abc');
  expect(batch(path, ['write 00', 'save', 'goto 0010']).status).toBe(2);
  expect(batch(path, ['write 00', 'expect 99', 'save'], ['-o', `${path}.out`]).status).toBe(1);
  expect([readFileSync(path, 'utf8'), existsSync(`${path}.out`)]).toEqual(['abc', false]);
});

test('with several files the commands run for each, and the worst status wins', () => {
  const [a, b] = [scratchFile('x'), scratchFile('a')];
  const { status, stdout } = batch(a, ['expect 61', 'write 00', 'save', 'where'], [b, '--json']);
  expect([status, JSON.parse(stdout)]).toEqual([1, { file: b, offset: 1 }]);
  expect([readFileSync(a, 'utf8'), readFileSync(b, 'utf8')]).toEqual(['x', '\0']);
});

test('a script saved by a Windows tool runs, and an error names its line', () => {
  const script = (text: string) => [
    '--script',
    scratchFile(Buffer.from(`\ufeff${text}`, 'utf16le'), 'patch.txt'),
    '-o',
    '-',
  ];
  expect(
    batch(scratchFile('abc'), [], script('# note\r\n\r\nGOTO 1 # why\r\nwrite "text:# "\r\n')).stdout,
  ).toBe('a# ');
  expect(batch(scratchFile('abc'), [], script('\r\ngoto 9')).stderr).toMatch(/patch\.txt:2: .*past the end/);
});

test('offsets are addresses under --base, as strings in JSON beyond 2^53', () => {
  const { stdout } = batch(
    scratchFile('abc'),
    ['goto end', 'where'],
    ['--base', '0xffffffff00000000', '--json'],
  );
  expect(stdout).toBe('{"offset":"18446744069414584323"}\n');
});

test('--create, and a file named like a subcommand or a number', () => {
  const cwd = scratchFolder();
  expect(hexink(['--create', '-be', 'write 01', '-e', 'save', '--', 'dump', '0x10'], { cwd }).status).toBe(0);
  expect([readFileSync(join(cwd, 'dump')), readFileSync(join(cwd, '0x10'))]).toEqual([hex('01'), hex('01')]);
});

test('with no terminal and nothing to do it prints a dump', () => {
  expect(hexink([scratchFile('abc'), '--range', '1..']).stdout).toMatch(/62 63 +bc/);
});

test('that dump follows --offsets', () => {
  expect(hexink([scratchFile('a'.repeat(17)), '--offsets', 'dec']).stdout).toMatch(/^00000016 +61/m);
});

test('flags may stand before a subcommand, unless a file has its name', () => {
  const cwd = scratchFolder();
  scratchFile('abc', 'f', cwd);
  expect(hexink(['--json', 'diff', 'f', 'f'], { cwd }).stdout).toBe('[]\n');
  expect(hexink(['-e', 'dump', 'f'], { cwd }).stderr).toContain('unknown command "dump"');
  scratchFile('abc', 'diff', cwd);
  expect(hexink(['-e', 'where', 'diff'], { cwd }).stdout).toBe('0x00000000\n');
});

test('unreadable bytes are named by their address', () => {
  const records = scratchFile(':01100000AA45\n:01102000BB14\n:00000001FF\n', 'two.hex');
  expect(batch(records, ['hash md5']).stderr).toContain('cannot read the bytes at 0x00001001');
});

test('a reader that goes away does not keep the later commands from running', () => {
  const path = scratchFile(Buffer.alloc(100_000));
  const script = `hexink "$0" -e 'find-all 00' -e 'write 01' -e save | head -n 1`;
  const { status, stdout, stderr } = spawnSync('bash', ['-o', 'pipefail', '-c', script, path], {
    env: { ...process.env, PATH: pathWithHexink() },
    encoding: 'utf8',
  });
  expect([status, stdout, stderr, readFileSync(path)[0]]).toEqual([0, '0x00000000\n', '', 1]);
});

test('a batch run never loads React or Ink', () => {
  const spy = scratchFile(
    `const named = Symbol.for;
    Symbol.for = (name) => (console.error(name), named(name));
    console.error('watching');`,
    'spy.cjs',
  );
  const { stderr } = batch(scratchFile('a'), ['write 00', 'save'], [], {
    env: { NODE_OPTIONS: `-r ${spy}` },
  });
  expect(stderr).toContain('watching');
  // React names its symbols as it loads.
  expect(stderr).not.toContain('react.');
  expect(readFileSync('dist/program.js', 'utf8')).not.toContain('react.transitional.element');
});

test('the settings file holds the defaults, and a flag wins over it', () => {
  const home = scratchFolder();
  mkdirSync(join(home, 'hexink'));
  writeFileSync(join(home, 'hexink/settings.json'), '{ "width": 8, "pageSize": "4K" }');
  const { stdout } = batch(scratchFile('a'), ['set width', 'set page-size'], ['-w', '4'], {
    env: { XDG_CONFIG_HOME: home },
  });
  expect(stdout).toBe('4\n4096\n');
});

describe('bad input is one line that names the cause, with status 2', () => {
  test.each([
    [['missing', '-b'], 'cannot open missing: no such file'],
    [['.', '-b'], 'it is a folder'],
    [['f', '-e', 'goto 1a30'], 'for hex write 0x1a30'],
    [['f', '-e', 'goto 4'], '0x00000004 is past the end (0x00000003)'],
    [['f', '-r', '-e', 'write 00'], 'read-only'],
    [['f', '-e', 'wirte 00'], 'did you mean "write"'],
    [['f', '--bacth'], 'did you mean "--batch"'],
    [['f', '--goto'], '--goto needs a value'],
    [['f', '-w', '0'], '--width: 0 is not between 1 and 100'],
    [['f', 'f', '-b', '-o', 'x'], '-o takes one FILE'],
    [
      ['f', '-b', '--config', 'bad.json'],
      'bad.json:2: widht: unknown setting "widht"; did you mean "width"?',
    ],
    [['f', '-b', '--keymap', 'bad.json'], 'bad.json:2: widht'],
    [['f', '--keymap', 'bad.json'], 'bad.json:2: widht'],
    [['f', '--config', 'bad.json'], 'bad.json:2: widht'],
    [['f', '-b', '--range', '0..4'], 'f: --range: 0x00000004 is past the end'],
    [['-', '--script', '-'], 'standard input can be read only once'],
    [['f', '-e', 'write regex:a'], 'a regex is a pattern'],
    [['convert', 'f', 'out.hxe'], 'cannot tell the format of out.hxe'],
    [['f', '-e', 'help'], 'no screen in batch mode'],
    [['dunp', 'f'], 'did you mean "dump"'],
    [['\x1b[31m', '-b'], 'cannot open \\x1b[31m'],
  ])('%j', (args, cause) => {
    const cwd = scratchFolder();
    scratchFile('abc', 'f', cwd);
    scratchFile('{\n"widht": 8 }', 'bad.json', cwd);
    const { status, stderr } = hexink(args, { cwd });
    expect(stderr).toContain(cause);
    expect([status, stderr.split('\n').length]).toEqual([2, 2]);
  });
});
