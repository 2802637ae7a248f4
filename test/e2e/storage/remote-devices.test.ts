import { execFileSync, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { hexink } from '../../support/program.js';
import {
  copyBytes,
  DONE,
  failure,
  holds,
  MIB,
  onEachBoard,
  onEachServer,
  patched,
  runBatch,
  runHexink,
} from '../../support/remote.js';
import { scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';
import { loopDevice } from '../../support/system.js';

const IMAGE = seededBytes(MIB);
const LOOPS = ['root', 'losetup'];

async function opensAtItsRealSize(sshd) {
  const image = scratchFile('');
  fs.truncateSync(image, 2 ** 40);
  fs.appendFileSync(image, Buffer.alloc(512, 0xab));
  const { stderr } = await runBatch(sshd.url(loopDevice(image)), ['goto 1T-1', 'expect 00ab', 'goto 1T+513']);
  expect(stderr).toContain('past the end (0x10000000200)');
  expect(sshd.traffic).toBeLessThan(MIB);
}

onEachServer('a device of 1 TiB opens at its real size, and is read on demand', opensAtItsRealSize, LOOPS);
onEachBoard(
  'the size of a device needs neither /sys nor blockdev',
  { hidesProc: true, without: ['blockdev'] },
  opensAtItsRealSize,
  LOOPS,
);

onEachServer(
  'a device takes no write without --writable, and no change of size with it',
  async (sshd) => {
    const image = scratchFile(IMAGE);
    const [url, locked] = [sshd.url(loopDevice(image)), sshd.url(loopDevice(image, '--read-only'))];
    expect(await runBatch(url, ['write 00', 'save'])).toMatchObject(failure('--writable'));
    expect(await runBatch(scratchFile('new'), [], ['-o', url])).toMatchObject(failure('--writable'));
    expect(await copyBytes(scratchFile('new'), url)).toMatchObject(failure('--writable'));
    const tooLarge = scratchFile(Buffer.alloc(MIB + 1));
    expect(await copyBytes(tooLarge, url, '--writable')).toMatchObject(failure('size|fit|holds'));
    const { run } = await editorOn(url, { writable: true });
    for (const edit of ['insert 00', 'delete', 'resize 1K']) await expect(run(edit)).rejects.toThrow('fixed');
    expect(await runBatch(locked, ['write 00', 'save'], ['--writable'])).toMatchObject(
      failure('write-protected|read-only|not permitted'),
    );
    expect(holds(image, IMAGE)).toBe(true);
  },
  LOOPS,
);

onEachServer(
  'a save changes only the edited bytes of a device, and undo reaches across it',
  async (sshd) => {
    const image = scratchFile(IMAGE);
    const device = loopDevice(image);
    const { run } = await editorOn(sshd.url(device), { writable: true });
    await run('goto 0x1ff', 'write 55aa', 'goto end-1', 'write 01', 'save');
    // The image has the bytes only once they have been synced.
    expect(holds(image, patched(patched(IMAGE, 0x1ff, 0x55, 0xaa), MIB - 1, 1))).toBe(true);
    await run('undo', 'save');
    expect(holds(image, patched(IMAGE, 0x1ff, 0x55, 0xaa))).toBe(true);
    expect(sshd.traffic).toBeLessThan(MIB);
  },
  LOOPS,
);

onEachServer(
  '-o, convert and patch write to a device, and what lies past their output stays',
  async (sshd) => {
    const image = scratchFile(IMAGE);
    const url = sshd.url(loopDevice(image));
    expect(await runBatch(scratchFile('abc'), ['write 01'], ['-o', url, '--writable'])).toMatchObject(DONE);
    expect(holds(image, patched(IMAGE, 0, 1, 0x62, 0x63))).toBe(true);
    expect(await copyBytes(scratchFile('\x02\x03'), url, '--writable')).toMatchObject(DONE);
    expect(holds(image, patched(IMAGE, 0, 2, 3, 0x63))).toBe(true);
    const [wanted, patch] = [patched(IMAGE, 70_000, 4, 5), join(dirname(image), 'fix.ips')];
    hexink(['patch', 'create', image, scratchFile(wanted), patch]);
    expect(await runHexink('patch', 'apply', url, patch, '-o', url, '--writable')).toMatchObject(DONE);
    expect(holds(image, wanted)).toBe(true);
  },
  LOOPS,
);

onEachServer(
  'a device that a lost connection left half-written is rolled back by the next run with --writable',
  async (sshd) => {
    const old = seededBytes(3 * MIB);
    const device = loopDevice(scratchFile(old));
    const url = sshd.url(device);
    Object.assign(sshd, { counted: 'to the server', cutAt: 2.5 * MIB });
    const edits = ['select all', 'fill random', 'save'];
    expect(await runBatch(url, edits, ['--writable'])).toMatchObject(failure('half-written'));
    expect((await runBatch(url, [])).stderr).toContain('torn');
    expect(holds(device, old)).toBe(false);
    expect(await runBatch(url, [], ['--writable'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('restored'),
    });
    expect(holds(device, old)).toBe(true);
  },
  LOOPS,
);

onEachServer('files under /proc are read to their end, and never written', async (sshd) => {
  const version = await copyBytes(sshd.url('/proc/version'), '-');
  expect(version).toEqual({ ...DONE, stdout: fs.readFileSync('/proc/version', 'utf8') });
  expect((await copyBytes(sshd.url('/proc/self/status'), '-')).stdout).toMatch(/Name:[^]*ctxt_switches/);
  expect((await copyBytes(sshd.url('/proc/mounts'), '-')).stdout).toContain(' proc ');

  const filler = seededBytes(50_000).toString('hex');
  const child = spawn('sleep', ['60'], { env: { PATH: process.env.PATH, FILLER: filler } });
  onTestFinished(() => void child.kill());
  const environment = await copyBytes(sshd.url(`/proc/${child.pid}/environ`), '-');
  expect(environment.stdout).toBe(`PATH=${process.env.PATH}\0FILLER=${filler}\0`);

  const setting = `/proc/${child.pid}/oom_score_adj`;
  const before = fs.readFileSync(setting);
  const url = sshd.url(setting);
  expect(await runBatch(url, ['write text:7', 'save'], ['--writable'])).toMatchObject(failure(''));
  expect(await copyBytes(scratchFile('7'), url, '--writable')).toMatchObject(failure(''));
  expect(holds(setting, before)).toBe(true);
});

// With a driver, the node would be this machine's own flash.
if (!/^ *90 /m.test(fs.readFileSync('/proc/devices', 'utf8'))) {
  onEachServer(
    'raw flash is not written, since it needs erasing',
    async (sshd) => {
      // SFTP tells no device numbers, and so only the name.
      const node = join(scratchFolder(), 'root' in sshd ? 'flash' : 'mtd0');
      execFileSync('mknod', [node, 'c', '90', '0']);
      expect(await copyBytes(scratchFile('new'), sshd.url(node), '--writable')).toMatchObject(
        failure('eras'),
      );
      expect(fs.statSync(node).isCharacterDevice()).toBe(true);
    },
    ['root'],
  );
}
