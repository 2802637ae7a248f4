// The same jobs with /proc and /sys hidden, with only BusyBox on the PATH, and with both.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect } from 'vitest';
import { bareSystem } from '../../support/bare-system.js';
import { batch } from '../../support/program.js';
import { faultAt, privateState } from '../../support/safety.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { loopDevice, NOBODY } from '../../support/system.js';
import { command, ctrl, KEYS } from '../../support/terminal.js';

const NEEDS = ['root', 'mount', 'unshare', 'busybox'];
const bareTest = testNeeding(...NEEDS);
const toolTest = testNeeding(...NEEDS, 'setfattr', 'setfacl', 'setcap', 'losetup', 'xz');

const OLD = seededBytes(300_000);
const text = (path: string) => fs.readFileSync(path, 'latin1');
const printed = (stdout: string) => ({ status: 0, stdout, stderr: '' });

function attributesOf(path: string) {
  const { mode, uid, gid } = fs.statSync(path);
  return [mode, uid, gid, execFileSync('getfattr', ['--absolute-names', '-d', '-m', '-', path]).toString()];
}

function sparseFile(size: number, folder: string) {
  const path = scratchFile('head', 'sparse', folder);
  fs.truncateSync(path, size);
  return path;
}

/** Gives the files that a killed run left the process id of one that lives. */
function reuseProcessId() {
  for (const kind of ['journals', 'running']) {
    const folder = join(process.env.XDG_STATE_HOME!, 'hexink', kind);
    for (const name of fs.existsSync(folder) ? fs.readdirSync(folder) : [])
      fs.renameSync(
        join(folder, name),
        join(folder, name.replace(/(?<=^[^.]+\.|^(?=[^.]+$))\d+/, `${process.pid}`)),
      );
  }
}

/** What the subcommands print on a whole system. */
let answers: ReturnType<typeof printed> | undefined;

describe.each([
  { name: 'without /proc', hidesProc: true, onlyBusyBox: false },
  { name: 'with only BusyBox', hidesProc: false, onlyBusyBox: true },
  { name: 'with only BusyBox and no /proc', hidesProc: true, onlyBusyBox: true },
])('$name', (lacks) => {
  toolTest('every kind of save keeps attributes, links and holes', () => {
    const stateFiles = privateState();
    const { cwd, run } = bareSystem(lacks);
    const paths = ['own', 'theirs', 'linked'].map((name) => scratchFile('abc', name, cwd));
    fs.chownSync(paths[1]!, NOBODY, NOBODY);
    fs.linkSync(paths[2]!, join(cwd, 'second'));
    execFileSync('setfattr', ['-n', 'user.note', '-v', 'kept', ...paths]);
    execFileSync('setfacl', ['-m', 'u:4321:rw', ...paths]);
    const sparse = sparseFile(8 << 20, cwd);
    const before = paths.map(attributesOf);
    const script = `hexink own theirs linked sparse --backup -e 'write 31' -e save -e 'insert 32' -e save
      hexink second -e 'write 33' -o new; hexink new -b -o theirs; cat own theirs second linked~ new`;
    expect(run(script)).toEqual(printed('12bc' + '32bc' + '12bc' + 'abc' + '32bc'));
    expect(paths.map(attributesOf)).toEqual(before);
    expect(text(sparse)).toBe('12ead'.padEnd((8 << 20) + 1, '\0'));
    for (const path of [sparse, `${sparse}~`]) expect(fs.statSync(path).blocks).toBeLessThan(64);
    expect([fs.readdirSync(cwd).length, stateFiles()]).toEqual([10, []]);
  });

  toolTest('what a program cannot keep is said', () => {
    const { cwd, run } = bareSystem(lacks);
    const [path, TMPDIR] = [join(cwd, 'sleep'), scratchFolder()];
    fs.copyFileSync('/bin/sleep', path);
    execFileSync('setcap', ['cap_net_raw=ep', path]);
    const patch = "hexink sleep -e 'goto 9' -e 'write 01' -e save";
    const { stderr } = run(patch, { TMPDIR });
    if (lacks.onlyBusyBox) expect(stderr).toMatch(/^[^\n]*has lost its capabilities.*GNU cp\n$/);
    else
      expect([stderr, execFileSync('getcap', [path]).toString()]).toEqual(['', `${path} cap_net_raw=ep\n`]);
    expect(fs.readdirSync(TMPDIR)).toEqual([]);

    const running = run(`./sleep 60 & trap "kill $!" EXIT; ${patch.replace('01', '02')}`);
    expect(running.stderr).toMatch(
      lacks.onlyBusyBox ? /it is running, and cannot be replaced: GNU cp/ : /^$/,
    );
    expect(fs.readFileSync(path)[9]).toBe(lacks.onlyBusyBox ? 1 : 2);
  });

  bareTest('a killed save is rolled back, though another process has its id now', () => {
    const stateFiles = privateState();
    const { cwd, run } = bareSystem(lacks);
    const path = scratchFile(OLD, 'data', cwd);
    const save = "exec hexink data -e 'write 01020304' -e 'goto 200000' -e 'write 05060708' -e save";
    for (let step = 8; fs.readFileSync(path).equals(OLD); step++) {
      for (const left of stateFiles()) fs.unlinkSync(left);
      expect(run(save, faultAt('kill', step)).status).toBe(null);
    }
    reuseProcessId();
    expect(run('hexink hash data')).toMatchObject({ status: 2, stderr: expect.stringContaining('is torn') });
    expect(run('hexink data -b').stderr).toContain('rolled back');
    expect([fs.readFileSync(path).equals(OLD), stateFiles()]).toEqual([true, []]);
  });

  bareTest(
    'an editor is seen from a whole system, and sees one there; a killed one leaves its edits',
    async () => {
      const stateFiles = privateState();
      const bare = bareSystem(lacks);
      const whole = bareSystem({}, bare.cwd);
      const path = scratchFile('abc', 'data', bare.cwd);
      for (const [one, other] of [
        [bare, whole],
        [whole, bare],
      ] as const) {
        const editor = one.inTerminal('exec hexink data');
        await editor.shows('Offset');
        editor.press(command('insert text:hello'));
        await editor.until(() => expect(stateFiles().map(text).join()).toContain('hello'));
        expect(other.run('hexink data -b --recover').stderr).toMatch(/already open[^]*no edits to recover/);
        editor.pty.kill('SIGKILL');
        await editor.exited();
        expect(other.run('hexink data --recover -e save').status).toBe(0);
      }
      expect([text(path), stateFiles()]).toEqual(['hellohelloabc', []]);
    },
  );

  bareTest('a file that is renamed under the editor keeps its moved bytes readable', async () => {
    privateState();
    const { cwd, inTerminal } = bareSystem(lacks);
    const content = seededBytes(3 << 20);
    const path = scratchFile(content, 'data', cwd);
    const editor = inTerminal("exec hexink data -e 'select all' -e 'op not'");
    await editor.shows('Offset');
    fs.renameSync(path, `${path}.moved`);
    await editor.shows('deleted');
    editor.press(command('save copy'), ctrl('q'));
    expect((await editor.exited()).exitCode).toBe(0);
    expect(fs.readFileSync(join(cwd, 'copy')).equals(content.map((byte) => ~byte))).toBe(true);
  });

  bareTest('the editor filters a pipe, follows the size of its terminal, and is suspended', async () => {
    privateState();
    const { cwd, inTerminal } = bareSystem(lacks);
    const shell = inTerminal("PS1='ready> ' exec sh -i");
    await shell.shows('ready>');
    shell.press('printf abc | hexink -o out', KEYS.enter);
    await shell.shows('61 62 63');
    shell.resize(100, 30);
    await shell.until(() => expect(shell.lines()[29]).not.toBe(''));
    shell.press(command('suspend'));
    await shell.shows('Stopped');
    shell.press('fg; exit', KEYS.enter);
    await shell.shows('61 62 63');
    shell.press('58', ctrl('q'), KEYS.enter);
    expect([(await shell.exited()).exitCode, text(join(cwd, 'out'))]).toEqual([0, 'Xbc']);
  });

  bareTest('descriptors are read and written under their names', () => {
    const { cwd, run } = bareSystem(lacks);
    const path = scratchFile('abc', 'data', cwd);
    const script = `echo 'write 31' | hexink data -b --script - -o /dev/stdout
      hexink /dev/fd/3 -b -o /dev/fd/4 3<data 4>&1
      hexink - -b -o - <data
      hexink dump - --range 0:2 </dev/zero`;
    expect(run(script)).toEqual(printed(expect.stringMatching(/^1bcabcabc00000000 +00 00 +\.\.\n$/)));
    expect(run('hexink convert /dev/stdin data --to hexdump <data').stderr).toContain('is being read');
    // Node has pipes of its own among these.
    const unpassed = run('for n in 4 5 6 7 8; do hexink data -b -o /dev/fd/$n || printf $?; done');
    expect([unpassed.stdout, text(path)]).toEqual(['22222', 'abc']);
  });

  toolTest('a disk has its real size, and its write protection is known before an edit', () => {
    const image = scratchFile(OLD.subarray(0, 99 * 512));
    const [disk, protectedDisk] = [loopDevice(image), loopDevice(image, '--read-only')];
    const { run } = bareSystem(lacks);
    const script = `hexink ${disk} --writable -e 'goto end-1' -e 'write 58' -e save
      hexink - -b -o - <${disk} | cmp - ${image}`;
    expect(run(script)).toEqual(printed(''));
    expect(text(image)).toBe(`${OLD.toString('latin1', 0, 99 * 512 - 1)}X`);
    expect(run(`hexink ${protectedDisk} --writable -e 'write 00'`).stderr).toContain('write-protected');
  });

  bareTest('a name that is not UTF-8 is taken from a script, and never guessed from an argument', () => {
    const { cwd, run } = bareSystem(lacks);
    const name = Buffer.from(`${cwd}/caf\xe9`, 'latin1');
    fs.writeFileSync(name, 'abc');
    scratchFile(Buffer.from('open caf\xe9\ninsert 31\nsave\n', 'latin1'), 'script', cwd);
    expect(run('hexink script -b --script script; cat caf*')).toEqual(printed('1abc'));
    expect(run('hexink caf* -b -o -')).toMatchObject(
      lacks.hidesProc ? { status: 2, stderr: expect.stringContaining('/proc is absent') } : printed('1abc'),
    );
  });

  bareTest('every subcommand answers as on a whole system', () => {
    const { cwd, run } = bareSystem(lacks);
    scratchFile(gzipSync('some text to find', { level: 0 }), 'a', cwd);
    scratchFile('some text', 'b', cwd);
    const script = `for job in dump strings 'find text:find' parse 'disasm --arch x86' scan hash; do hexink $job a; done
      hexink convert a - --to ihex; hexink patch create b a -o p.bps; hexink patch apply b p.bps -o -
      hexink diff a b || echo $?`;
    expect(run(script)).toEqual((answers ??= printed(bareSystem({}, cwd).run(script).stdout)));
  });
});

toolTest('what is slow or impossible with only BusyBox is said first, and names the program', async () => {
  privateState();
  const { cwd, run, inTerminal } = bareSystem({ onlyBusyBox: true });
  const path = sparseFile(2 ** 40, cwd);
  for (const [save, warning] of [
    ['save', /in place, through a journal of up to 2(\.0)? TiB: GNU cp/],
    ['save copy', /reads all 1(\.0)? TiB: skipping its holes takes perl/],
  ] as const) {
    const terminal = inTerminal(`exec hexink sparse -b -e 'insert 31' -e '${save}'`);
    await terminal.until(() => expect(terminal.raw()).toMatch(warning));
    terminal.press(ctrl('c'));
    await terminal.exited();
    expect([fs.readdirSync(cwd), fs.statSync(path).size]).toEqual([['sparse'], 2 ** 40]);
  }
  scratchFile(execFileSync('xz', { input: 'abc' }), 'packed', cwd);
  expect(run("hexink packed -e open-inside -e 'write 31' -e save-all").stderr).toContain(
    'needs the program xz',
  );
});

bareTest('without /proc, cp is given only paths that no other user can redirect', () => {
  const { cwd, run } = bareSystem({ hidesProc: true });
  const path = scratchFile('abc', 'data', cwd);
  const isSavedByRename = () => {
    const { ino } = fs.statSync(path);
    expect(run("hexink data -e 'insert 31' -e save")).toEqual(printed(''));
    return fs.statSync(path).ino !== ino;
  };
  expect(isSavedByRename()).toBe(true);
  fs.chmodSync(cwd, 0o777);
  expect([isSavedByRename(), text(path)]).toEqual([false, '11abc']);
});

bareTest('with neither /proc nor mkfifo a file is saved, and process memory says what it needs', () => {
  const { cwd, run } = bareSystem({ hidesProc: true });
  const path = scratchFile('abc', 'data', cwd);
  expect(run("PATH=${PATH%%:*}; hexink data -e 'insert 31' -e save")).toEqual(printed(''));
  expect(text(path)).toBe('1abc');
  expect(run('hexink --pid $$ -b').stderr).toContain('this needs the /proc of Linux');
});

testNeeding('root', 'mknod')('raw flash is never written', () => {
  const flash = join(scratchFolder(), 'mtd');
  execFileSync('mknod', [flash, 'c', '90', '254']);
  for (const flags of [[], ['--writable']]) {
    expect(batch(scratchFile('abc'), [], ['-o', flash, ...flags])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^hexink: .*is raw flash, which must be erased.*\n$/),
    });
  }
});
