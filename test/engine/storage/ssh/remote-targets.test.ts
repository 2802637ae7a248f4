import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, vi } from 'vitest';
import { Job } from '../../../../source/engine/base/job.js';
import { bytesOfName } from '../../../../source/engine/base/text/raw-bytes.js';
import { Rope } from '../../../../source/engine/document/rope.js';
import { encodePacket, Reply, Status } from '../../../../source/engine/storage/ssh/sftp-packet.js';
import { openStore } from '../../../../source/engine/storage/stores/open-store.js';
import { editorOn } from '../../../support/editor.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../../support/scratch.js';
import { proxy, SFTP_SERVER, type Meddler } from '../../../support/sftp-proxy.js';

vi.mock('../../../../source/engine/storage/ssh/ssh-process.js', async () => {
  const { startProxy } = await import('../../../support/sftp-proxy.js');
  return { startSsh: (_location, _mayPrompt, listener) => startProxy(listener) };
});
beforeEach(() => void (process.env.HEXINK_SSH = 'the-proxy'));
afterEach(() => ((proxy.meddle = undefined), proxy.cut()));

const sftpTest = testNeeding(SFTP_SERVER);
const LARGE = seededBytes(1_200_000);
const url = (path: string) => `ssh://localhost${path}`;
const holds = (path: string, bytes: Uint8Array) => fs.readFileSync(path).equals(bytes);

async function output(path: string, bytes: Uint8Array) {
  const store = await openStore(url(path), { create: true });
  await store.save!(Rope.of(bytes), { replacesAll: true }, new Job());
}

/** A server with no extension but `posix-rename`, which keeps what is written until the handle is closed. */
function storesAtClose(isFull: boolean): Meddler {
  const writes: Buffer[] = [];
  const handleOf = (request: Buffer) => request.toString('hex', 9, 17);
  return async ({ name, request, forward, status }) => {
    if (name === 'init')
      return (await forward(), encodePacket(Reply.version, [3, 'posix-rename@openssh.com', '1']));
    if (name === 'write') return (writes.push(request), status(Status.ok));
    if (name !== 'close' || !writes[0] || handleOf(writes[0]) !== handleOf(request)) return forward();
    for (const write of writes.splice(0)) if (!isFull) await forward(write);
    await forward();
    return status(isFull ? Status.failure : Status.ok);
  };
}

for (const isFull of [false, true]) {
  sftpTest(`a server that stores only at CLOSE, and then ${isFull ? 'fails' : 'succeeds'}`, async () => {
    proxy.meddle = storesAtClose(isFull);
    for (const [old, bytes] of [
      [undefined, seededBytes(99)],
      [seededBytes(99, 2), seededBytes(99)],
      [seededBytes(99), LARGE],
    ]) {
      const folder = scratchFolder();
      const path = old ? scratchFile(old, 'out', folder) : join(folder, 'out');
      if (isFull) await expect(output(path, bytes!)).rejects.toThrow(/full disk$/);
      else await output(path, bytes!);
      const left = isFull ? old : bytes;
      expect(fs.readdirSync(folder)).toEqual(left ? ['out'] : []);
      if (left) expect(holds(path, left)).toBe(true);
    }
  });
}

testNeeding(
  SFTP_SERVER,
  'root',
  'losetup',
  'mount',
  'mkfs.ext3',
)('a disk that fills in the last chunk of a copy leaves the old file', async () => {
  const [image, folder, old] = [scratchFile(''), scratchFolder(), seededBytes(8 << 20)];
  fs.truncateSync(image, 24 << 20);
  execFileSync('/sbin/mkfs.ext3', ['-q', '-b', '1024', '-m', '0', image]);
  execFileSync('mount', ['-o', 'loop', image, folder]);
  onTestFinished(() => void execFileSync('umount', ['--lazy', folder]));
  const [path, filler] = [scratchFile(old, 'data.bin', folder), scratchFile('', 'filler', folder)];
  const spare = () => fs.statfsSync(folder).bavail * 1024 - old.length - 10_240;
  while (spare() > 0) fs.appendFileSync(filler, Buffer.alloc(Math.ceil(spare() / 2), 1));
  const { run } = await editorOn(url(path));
  await expect(run('insert aa', 'save')).rejects.toThrow('full disk');
  expect([holds(path, old), fs.readdirSync(folder).sort()]).toEqual([
    true,
    ['data.bin', 'filler', 'lost+found'],
  ]);
});

/** Renames over `path` a file of the same size and time, in which the byte at `offset` differs. */
function replaceWithLookAlike(path: string, offset: number) {
  const bytes = fs.readFileSync(path);
  bytes[offset]! ^= 0xff;
  const [other, { atime, mtime }] = [scratchFile(bytes, 'other', dirname(path)), fs.statSync(path)];
  fs.utimesSync(other, atime, mtime);
  fs.renameSync(other, path);
  return bytes;
}

const setsNoTimes: Meddler = ({ name, forward, status }) =>
  name === 'fsetstat' ? status(Status.permissionDenied) : forward();

for (const [kind, edit, offset, meddle] of [
  ['that differs in a sample', 'write 0102', 9],
  ['that differs between the samples', 'write 0102', 5000],
  ['before a save by rename', 'insert 0102', 5000],
  ['of another owner', 'write 0102', 5000, setsNoTimes],
] as const) {
  sftpTest(`a look-alike ${kind} is asked about, and either answer gives one whole file`, async () => {
    proxy.meddle = meddle;
    for (const answer of ['save --force', 'reload --force', 'forced at once']) {
      const path = scratchFile(LARGE);
      fs.utimesSync(path, 1e9, 1e9);
      const { run, bytes } = await editorOn(url(path));
      await run(edit);
      const [ours, theirs] = [await bytes(), replaceWithLookAlike(path, offset)];
      if (answer !== 'forced at once')
        await expect(run('save')).rejects.toThrow('replaced on disk by another program');
      expect(holds(path, theirs)).toBe(true);
      await run(answer.replace('forced at once', 'save --force'));
      const wanted = answer.startsWith('reload') ? theirs : ours;
      expect([holds(path, wanted), (await bytes()).equals(wanted)]).toEqual([true, true]);
    }
  });
}

sftpTest('a look-alike that arrives while the new copy is made is not replaced', async () => {
  const path = scratchFile(LARGE);
  const { run } = await editorOn(url(path));
  let theirs: Buffer | undefined;
  proxy.meddle = ({ name, forward }) => {
    if (name === 'copy-data') theirs ??= replaceWithLookAlike(path, 5000);
    return forward();
  };
  await expect(run('insert 01', 'save')).rejects.toThrow('by another program');
  expect(holds(path, theirs!)).toBe(true);
});

sftpTest('bytes of a closed file are never read from its successor', async () => {
  const path = scratchFile('old');
  const store = await openStore(url(path));
  await store.close!();
  fs.writeFileSync(path, 'newer');
  await expect(Rope.over(store.source).bytes()).rejects.toThrow('has changed');
});

sftpTest(
  'names are bytes, raw or escaped, and a name with a real percent sign keeps its identity',
  async () => {
    const folder = scratchFolder();
    const path = `${folder}/caf\udce9`;
    await output(`${folder}/caf%E9`, LARGE);
    fs.symlinkSync(bytesOfName(path), `${folder}/link`);
    for (const spelling of [path, `${folder}/caf%e9`, `${folder}/link`]) {
      expect((await openStore(url(spelling))).identity).toBe(url(path));
    }
    await (await editorOn(url(path))).run('insert aa', 'save');
    expect(fs.readFileSync(bytesOfName(path)).subarray(1).equals(LARGE)).toBe(true);
    expect(fs.readdirSync(folder, 'latin1').sort()).toEqual(['café', 'link']);
    for (const [name, spelling, identity] of [
      ['50%ab', '50%ab', '50%25ab'],
      ['é x', '%C3%A9%20x', 'é x'],
    ]) {
      scratchFile('', name, folder);
      expect((await openStore(url(`${folder}/${spelling}`), { create: true })).identity).toBe(
        url(`${folder}/${identity}`),
      );
    }
  },
);

sftpTest('an output to anything but a regular file fails', async () => {
  const folder = scratchFolder();
  execFileSync('mkfifo', [`${folder}/pipe`]);
  fs.symlinkSync('pipe', `${folder}/link`);
  for (const name of ['.', 'pipe', 'link', 'absent/']) {
    await expect(output(`${folder}/${name}`, LARGE)).rejects.toThrow(/a folder|not a regular|no such/);
  }
  expect(fs.readdirSync(folder).sort()).toEqual(['link', 'pipe']);
});

const resolvesNoLinks: Meddler = ({ name, request, forward }) =>
  name === 'realpath'
    ? encodePacket(Reply.name, [request.readUInt32BE(5), 1, request.subarray(13), '', 0])
    : forward();

sftpTest('an output keeps hard and symbolic links, whether or not the server resolves them', async () => {
  for (const meddle of [undefined, resolvesNoLinks]) {
    proxy.meddle = meddle;
    for (const link of [fs.linkSync, fs.symlinkSync]) {
      const path = scratchFile('old');
      link(path, `${path}.link`);
      await output(`${path}.link`, LARGE);
      expect(holds(path, LARGE)).toBe(true);
    }
    const path = join(scratchFolder(), 'absent');
    fs.symlinkSync(path, `${path}.link`);
    const problem = await output(`${path}.link`, LARGE).catch(String);
    expect(problem ?? holds(path, LARGE)).toEqual(meddle ? expect.stringContaining('leads nowhere') : true);
  }
});

testNeeding(SFTP_SERVER, 'root')(
  'an output keeps owner and mode, even if the server only says it sets them',
  async () => {
    const setsNothing: Meddler = ({ name, forward, status }) =>
      name === 'fsetstat' ? status(Status.ok) : forward();
    for (const meddle of [undefined, setsNothing]) {
      proxy.meddle = meddle;
      const path = scratchFile('old');
      fs.chownSync(path, 1234, 4321);
      fs.chmodSync(path, 0o664);
      await output(path, LARGE);
      expect(fs.statSync(path)).toMatchObject({ uid: 1234, gid: 4321, mode: 0o100664 });
      expect(holds(path, LARGE)).toBe(true);
    }
  },
);
