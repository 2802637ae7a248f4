// Everything that writes, against every kind of target.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { SUBCOMMANDS } from '../../../source/cli/all-subcommands.js';
import { EDITOR_PARAMETERS } from '../../../source/cli/core/editor-flags.js';
import { COMMANDS } from '../../../source/commands/all-commands.js';
import { copyProgram, NODE, PROGRAM } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { startSshd } from '../../support/sshd.js';
import { loopDevice, mounted, NOBODY, smallDisk } from '../../support/system.js';

const INPUT = seededBytes(8192);
/** An annotation file, so that `annotate` can add to it. */
const OLD = '; old\n';

const commands = (...lines: string[]) => ['in.bin', '-b', ...lines.flatMap((line) => ['-e', line])];

/** By command and parameter: the arguments that write to `out`. */
const WRITERS: Record<string, (out: string) => string[]> = {
  'hexink output': (out) => [...commands('write 01'), '-o', out],
  'save path': (out) => commands('write 01', `save ${out} --force`),
  'save-copy path': (out) => commands('write 01', `save-copy ${out} --force`, 'undo'),
  'write-selection path': (out) => commands('select all', `write-selection ${out} --force`),
  'annotate file': (out) => commands(`annotate note --file ${out}`),
  'bookmark-export path': (out) => commands('bookmark-add here', `bookmark-export ${out} --force`),
  'print path': (out) => commands(`print ${out} --force`),
  'export-script path': (out) => commands('write 01', `export-script ${out} --force`, 'undo'),
  'export-patch path': (out) => commands('write 01', `export-patch ${out} --format ips --force`, 'undo'),
  'dump output': (out) => ['dump', 'in.bin', '-o', out],
  'convert output': (out) => ['convert', 'in.bin', out, '--from', 'bin', '--to', 'ihex'],
  'patch files': (out) => ['patch', 'create', 'in.bin', 'other.bin', out, '--format', 'bps'],
  'patch output': (out) => ['patch', 'apply', 'other.bin', 'fix.ips', '-o', out],
};

const READERS =
  `hexink files, hexink template, hexink annotations, hexink keymap, hexink theme, hexink config,
  hexink exec, hexink script, open path, split path, insert-file path, template-apply template,
  import-path folder, hexink importPath, dump importPath, parse importPath,
  scan file, scan template, scan importPath,
  template-remove template, template-load file, template-unload template, annotations-load path,
  bookmark-import path, diff-view path, patch-apply path, set text, dump files, dump annotations, dump template,
  strings paths, find files, parse file, parse template, disasm file, diff a, diff b, hash files, convert input`.split(
    /,\s+/,
  );

/** They name their own files within a folder, and test/e2e/scan/ tries what may be in the way. */
const FOLDER_WRITERS = ['scan extract', 'scan extract'];

test('every parameter that takes a path is known to read or to write', async () => {
  const subcommands = await Promise.all(Object.values(SUBCOMMANDS).map((load) => load()));
  const all = [{ name: 'hexink', parameters: EDITOR_PARAMETERS }, ...COMMANDS.all, ...subcommands];
  const paths = all.flatMap(({ name, parameters = {} }) =>
    Object.entries(parameters).flatMap(([key, { kind }]) =>
      kind?.mayNameFile?.('x') ? `${name} ${key}` : [],
    ),
  );
  expect(paths.sort()).toEqual([...Object.keys(WRITERS), ...FOLDER_WRITERS, ...READERS].sort());
});

interface RunOptions {
  /** A line of `sh`, in which `"$@"` is the program and its arguments. */
  shell?: string;
  flags?: string[];
  env?: Record<string, string>;
  uid?: number;
}

describe.each(Object.keys(WRITERS))('%s', (writer) => {
  /** These two go on using the file, which must therefore be one. */
  const needsFile = writer === 'save path' || writer === 'annotate file';
  const amends = writer === 'annotate file';

  function workFolder() {
    const cwd = scratchFolder();
    scratchFile(INPUT, 'in.bin', cwd);
    scratchFile(seededBytes(8192, 2), 'other.bin', cwd);
    scratchFile('PATCH\0\0\0\0\x01xEOF', 'fix.ips', cwd);
    return cwd;
  }

  async function run(
    cwd: string,
    out: string,
    { shell = 'exec "$@"', flags = [], env, uid }: RunOptions = {},
  ) {
    const state = scratchFolder();
    const program = uid ? copyProgram(state) : PROGRAM;
    if (uid) fs.chownSync(state, uid, uid);
    const child = spawn('/bin/sh', ['-c', shell, 'sh', NODE, program, ...WRITERS[writer]!(out), ...flags], {
      cwd,
      uid,
      gid: uid,
      env: { ...process.env, XDG_CONFIG_HOME: state, XDG_STATE_HOME: state, ...env },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    return { status: (await once(child, 'close'))[0], stderr };
  }

  const DONE = { status: 0, stderr: '' };
  const refused = (cause: RegExp) => ({ status: 2, stderr: expect.stringMatching(cause) });
  const read = (...path: string[]) => fs.readFileSync(join(...path), 'latin1');

  let reference: string | undefined;
  /** What it writes to a new file. */
  async function wanted() {
    const cwd = workFolder();
    if (reference === undefined) expect(await run(cwd, 'out')).toEqual(DONE);
    return (reference ??= read(cwd, 'out'));
  }

  async function expectReplaced(path: string) {
    const expected = await wanted();
    expect(read(path)).toBe(amends ? `${OLD}\n${expected}` : expected);
  }

  test('a new file, whose name need not be UTF-8', async () => {
    const cwd = workFolder();
    const shell = `for word; do shift; set -- "$@" "$(printf %s "$word" | sed 's/NAME/r\\xe9/')"; done; exec "$@"`;
    expect(await run(cwd, 'NAME', { shell, env: { LC_ALL: 'C' } })).toEqual(DONE);
    expect(fs.readFileSync(Buffer.from(`${cwd}/r\xe9`, 'latin1'), 'latin1')).toBe(await wanted());
    expect((await wanted()).length).toBeGreaterThan(8);
    expect(fs.readdirSync(cwd)).toHaveLength(4);
  });

  test('a plain file, through a symbolic link; a file with a second name', async () => {
    const cwd = workFolder();
    const [plain, linked] = [scratchFile(OLD, 'plain', cwd), scratchFile(OLD, 'linked', cwd)];
    fs.chmodSync(plain, 0o640);
    fs.symlinkSync('plain', join(cwd, 'pointer'));
    fs.linkSync(linked, join(cwd, 'second'));
    for (const out of ['pointer', 'second']) expect(await run(cwd, out)).toEqual(DONE);
    for (const path of [plain, linked]) await expectReplaced(path);
    expect([fs.statSync(plain).mode & 0o777, fs.statSync(linked).nlink]).toEqual([0o640, 2]);
    expect(fs.readdirSync(cwd)).toHaveLength(7);
  });

  testNeeding(
    'root',
    'setfattr',
    'setfacl',
  )("another owner's file with attributes, with GNU cp and without", async () => {
    for (const PATH of [process.env.PATH!, '/nonexistent']) {
      const path = scratchFile(OLD);
      fs.chownSync(path, 1234, 5678);
      execFileSync('setfattr', ['-n', 'user.note', '-v', 'kept', path]);
      execFileSync('setfacl', ['-m', 'u:4321:rw', path]);
      const describeFile = () => [
        ...(['mode', 'uid', 'gid'] as const).map((key) => fs.statSync(path)[key]),
        execFileSync('getfattr', ['--absolute-names', '-d', '-m', '-', path], { encoding: 'utf8' }),
      ];
      const before = describeFile();
      expect(await run(workFolder(), path, { env: { PATH } })).toEqual(DONE);
      expect(describeFile()).toEqual(before);
      await expectReplaced(path);
    }
  });

  testNeeding('root')('in a read-only folder, a file that can be written and no other', async () => {
    const cwd = workFolder();
    fs.chmodSync(cwd, 0o755);
    fs.chmodSync(join(cwd, 'in.bin'), 0o666);
    fs.chmodSync(scratchFile(OLD, 'open', cwd), 0o666);
    const closed = scratchFile(OLD, 'closed', cwd);
    expect(await run(cwd, 'open', { uid: NOBODY })).toEqual(DONE);
    await expectReplaced(join(cwd, 'open'));
    for (const out of ['closed', 'new'])
      expect(await run(cwd, out, { uid: NOBODY })).toEqual(refused(/^[^\n]*permission denied\n$/));
    expect([read(closed), fs.readdirSync(cwd).length]).toEqual([OLD, 5]);
  });

  testNeeding('root', 'mount')('a full disk; a file that is a mount point', async () => {
    const [cwd, disk] = [workFolder(), smallDisk('4k')];
    const path = scratchFile(OLD, 'old', disk);
    for (const out of [path, join(disk, 'new')])
      expect(await run(cwd, out)).toEqual(refused(/no space left/));
    expect([read(path), fs.readdirSync(disk)]).toEqual([OLD, ['old']]);

    const bound = scratchFile(OLD);
    expect(await run(cwd, mounted(['--bind', bound], scratchFile('')))).toEqual(DONE);
    await expectReplaced(bound);
  });

  testNeeding('root', 'losetup')('a block device', async () => {
    const cwd = workFolder();
    const image = seededBytes(writer === 'save path' ? INPUT.length : 65_536, 3).toString('latin1');
    const device = loopDevice(scratchFile(Buffer.from(image, 'latin1')));
    expect(await run(cwd, device)).toEqual(refused(/read-only without --writable/));
    expect(read(device)).toBe(image);
    const expected = amends ? '' : await wanted();
    expect(await run(cwd, device, { flags: ['--writable'] })).toEqual(
      amends ? refused(/regular file/) : DONE,
    );
    expect(read(device)).toBe(expected + image.slice(expected.length));
    if (expected.length <= 512) return;
    const small = loopDevice(scratchFile(Buffer.alloc(512)));
    expect(await run(cwd, small, { flags: ['--writable'] })).toEqual(refused(/too few|size is fixed/));
    expect(read(small)).toBe('\0'.repeat(512));
  });

  test('a path that leads to a descriptor is written through it', async () => {
    const cwd = workFolder();
    fs.symlinkSync('/dev/fd/9', join(cwd, 'pointer'));
    for (const [out, descriptor] of [
      ['/dev/stdout', 1],
      ['pointer', 9],
    ] as const) {
      const log = scratchFile('earlier ');
      const shell = `{ "$@" && printf ' later' >&${descriptor}; } ${descriptor}>> ${log}`;
      expect(await run(cwd, out, { shell })).toEqual(needsFile ? refused(/regular file/) : DONE);
      expect(read(log)).toBe(needsFile ? 'earlier ' : `earlier ${await wanted()} later`);
    }
  });

  test('a named pipe, /dev/null and /dev/full', async () => {
    const cwd = workFolder();
    execFileSync('mkfifo', [join(cwd, 'pipe')]);
    if (needsFile) return expect(await run(cwd, 'pipe')).toEqual(refused(/regular file/));
    expect(await run(cwd, 'pipe', { shell: '"$@" & cat pipe > got; wait $!' })).toEqual(DONE);
    expect(read(cwd, 'got')).toBe(await wanted());
    expect(await run(cwd, '/dev/null')).toEqual(DONE);
    expect(await run(cwd, '/dev/full')).toEqual(refused(/no space left/));
  });

  test('an input of the run, under another name', async () => {
    const cwd = workFolder();
    // The edited file itself is a plain save for these, and `annotate` adds to what it is given.
    const isSave = ['hexink output', 'save path', 'save-copy path'].includes(writer);
    const input = isSave
      ? scratchFile('goto 0', 'steps', cwd)
      : join(cwd, writer === 'patch output' ? 'fix.ips' : 'in.bin');
    const before = read(input);
    fs.linkSync(input, join(cwd, 'alias'));
    const flags = isSave ? ['--script', 'steps'] : [];
    expect(await run(cwd, 'alias', { flags })).toEqual(refused(/alias is being read, and would be lost/));
    expect(read(input)).toBe(before);
  });

  testNeeding('ssh', 'sshd')('a remote file', async () => {
    const sshd = await startSshd();
    onTestFinished(() => sshd.stop());
    const path = scratchFile(OLD);
    const result = await run(workFolder(), sshd.url(path), { env: { HEXINK_SSH: sshd.command } });
    expect(result).toEqual(amends ? refused(/regular file/) : DONE);
    expect(read(path)).toBe(amends ? OLD : await wanted());
  });
});
