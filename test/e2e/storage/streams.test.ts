import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { batchArguments, startHexink } from '../../support/background.js';
import { batch, hexink, NODE, PROGRAM } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';

/** Runs a bash script in which `hexink` is the built program. */
function shell(script: string, ...args: string[]) {
  const options = { encoding: 'latin1', timeout: 50_000 } as const;
  return spawnSync(
    'bash',
    ['-c', `hexink() { '${NODE}' '${PROGRAM}' "$@"; }; ${script}`, 'bash', ...args],
    options,
  );
}

test('a filter passes on megabytes, runs of zeros included, and leaves no spool behind', () => {
  const input = Buffer.concat([
    seededBytes(1_500_000),
    Buffer.alloc(900_000),
    seededBytes(5),
    Buffer.alloc(600_000),
  ]);
  const env = { TMPDIR: scratchFolder() };
  const { status, bytes } = batch('-', ['goto end', 'insert ff'], ['-o', '-'], { input, env });
  expect([status, bytes.equals(Buffer.concat([input, Buffer.of(0xff)]))]).toEqual([0, true]);
  expect(fs.readdirSync(env.TMPDIR)).toEqual([]);
});

test.each([
  ['a slow pipe', '(printf a; sleep 0.3; printf bc) | hexink - "$@"'],
  ['a pipe with no FILE', 'printf abc | hexink "$@"'],
  ['/dev/stdin', 'printf abc | hexink /dev/stdin "$@"'],
  ['process substitution', 'hexink <(printf abc) "$@"'],
  ['a redirected file', 'printf abc > "$F"; hexink - "$@" < "$F"'],
  ['the rest of a redirected file', 'printf "x\\nabc" > "$F"; { read -r; hexink - "$@"; } < "$F"'],
  ['a named pipe whose writer is late', 'mkfifo "$F"; (sleep 0.5; printf abc > "$F") & hexink "$F" "$@"'],
])('%s opens', (_name, script) => {
  const file = join(scratchFolder(), 'input');
  const { stdout, stderr } = shell(`F='${file}'; ${script}`, '--batch', '-e', 'write 58', '-o', '-');
  expect([stdout, stderr]).toEqual(['Xbc', '']);
});

test('standard input has no file to save to, but can be saved under a name', () => {
  const path = join(scratchFolder(), 'kept');
  expect(batch('-', ['save'], [], { input: 'abc' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('save PATH'),
  });
  expect(batch('-', [`save ${path}`, 'write 58', 'save'], [], { input: 'abc' }).status).toBe(0);
  expect(fs.readFileSync(path, 'latin1')).toBe('Xbc');
});

test('/proc/cpuinfo shows its content although its size reads 0, and /sys files their true length', () => {
  expect(batch('/proc/cpuinfo', ['expect text:processor'])).toMatchObject({ status: 0, stderr: '' });
  for (const path of ['/proc/version', '/sys/devices/system/cpu/online']) {
    expect(batch(path, [], ['-o', '-']).stdout).toBe(fs.readFileSync(path, 'utf8'));
  }
});

test('a file under /proc takes edits only if they have somewhere to go', () => {
  expect(batch('/proc/version', ['write 58']).stderr).toMatch(/^hexink: write: .*read-only/);
  expect(batch('/proc/version', ['write 58'], ['-o', '-']).stdout).toMatch(/^Xinux/);
});

test('an endless device gives its first stretch, says so, and reads on when asked', () => {
  const { status, stderr } = batch('/dev/zero', ['goto 40M', 'expect 00', 'read-more 8M', 'goto 48M']);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^hexink: warning: .*no end.*16 MiB.*\n$/)]);
  expect(batch('/dev/zero', ['write 01']).stderr).toContain('--writable');
});

test('only the range is read of an endless pipe, and a dump of one stops with its reader', () => {
  expect(
    shell(
      `(yes | head -c 3M; while printf y; do sleep 0.1; done) 2>&- | hexink - --range 2M:4 -b -e 'expect 790a790a'`,
    ),
  ).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(shell('hexink dump /dev/urandom | head -3 | wc -l')).toMatchObject({ stdout: '3\n', stderr: '' });
});

test('a filter with --range still passes on all of its input', () => {
  const script = `(printf abc; sleep 0.5; printf def) | hexink - --range 1:1 -b -e 'write 58' -o -`;
  expect(shell(script).stdout).toBe('aXcdef');
});

testNeeding('root', 'mount')('an endless pipe stops before it fills the disk, and nothing is written', () => {
  const folder = scratchFolder();
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=8m', 'tmpfs', folder]);
  try {
    const { status, stdout, stderr } = shell('yes | TMPDIR="$1" hexink - -b -o -', folder);
    expect([status, stdout, stderr]).toEqual([
      2,
      '',
      expect.stringMatching(/^hexink: .*half the free space.*\n$/),
    ]);
  } finally {
    execFileSync('umount', [folder]);
  }
});

test('a signal ends the wait for a silent pipe', async () => {
  const { child, done } = startHexink(batchArguments('-', []));
  await new Promise((resolve) => child.stdin.write(Buffer.alloc(1 << 20), resolve));
  child.kill('SIGINT');
  await done;
  expect(child.signalCode).toBe('SIGINT');
});

test('an empty file takes bytes, and an empty input is no error', () => {
  const path = scratchFile('');
  expect(batch(path, ['write 4142', 'save']).status).toBe(0);
  expect(fs.readFileSync(path, 'latin1')).toBe('AB');
  expect(hexink(['-', '-b', '-o', '-'], { input: '' })).toMatchObject({ status: 0, stdout: '' });
});

test('the file on standard input can be saved over in place, and undo still has its old bytes', () => {
  const path = scratchFile('abcdef');
  fs.linkSync(path, `${path}.link`);
  const script = `hexink - -b -e 'select 0:2' -e delete -e "save $1 --force" -e undo -e save < "$1"`;
  expect(shell(script, path).stderr).toBe('');
  expect(fs.readFileSync(path, 'latin1')).toBe('abcdef');
});

test('a patch made under --range of a pipe is one for the whole input', () => {
  const [path, folder] = [scratchFile(seededBytes(3_000_000)), scratchFolder()];
  const edit = `-b --range 0:4 -e 'write 00000000' -e "export-patch $2/p.bps" -o "$2/new"`;
  const script = `cat "$1" | hexink - ${edit} && hexink "$1" -b -e "patch-apply $2/p.bps" -o - | cmp - "$2/new"`;
  expect(shell(script, path, folder)).toMatchObject({ status: 0, stderr: '' });
});
