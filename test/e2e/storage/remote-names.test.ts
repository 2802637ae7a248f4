import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { editorOn } from '../../support/editor.js';
import {
  DONE,
  failure,
  holds,
  MIB,
  onEachBoard,
  onEachServer,
  runBatch,
  runHexink,
  sftpServer,
  siblings,
} from '../../support/remote.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';

const CONTENT = seededBytes(MIB + 5000);

/** In Latin-1, a character a byte. Were one of them run, it would leave a file in the server's home. */
const NAMES = [
  `it's "so"`,
  `'; touch ran; '`,
  '$(touch ran) `touch ran` $HOME',
  'two\nlines\n',
  '\n',
  '-rf',
  ' of=x\t',
  '%s%n 100% %41',
  'back\\slash\\n\\0101\\c\\',
  '*',
  '[a-z]?{a,b}~!#&|<>',
  'caf\xe9 \x01\x7f\x81\x88\xff',
  'n'.repeat(255),
];

const escaped = (name: string) => Buffer.from(name, 'latin1').toString('hex').replace(/../g, '%$&');

onEachServer('any name of a file, of its folder and of a link to it stays text', async (sshd) => {
  const folder = scratchFolder();
  for (const name of NAMES) {
    const top = fs.mkdtempSync(`${folder}/`);
    const at = (path: string) => Buffer.from(`${top}/${path}`, 'latin1');
    fs.mkdirSync(at(name));
    fs.writeFileSync(at(`${name}/${name}`), CONTENT);
    fs.writeFileSync(at(`${name}/two\nlines`), 'decoy');
    fs.symlinkSync(at(`${name}/${name}`), at('link'));
    for (const [path, edit] of [
      [`${escaped(name)}/${escaped(name)}`, 'write 01'],
      ['link', 'insert 02'],
    ]) {
      const { run } = await editorOn(sshd.url(`${top}/${path}`));
      await run(edit, 'save');
    }
    expect(holds(at(`${name}/${name}`), Buffer.concat([Buffer.of(2, 1), CONTENT.subarray(1)])), name).toBe(
      true,
    );
    expect(fs.readdirSync(at(name), 'latin1').sort()).toEqual([name, 'two\nlines'].sort());
    expect(fs.readFileSync(at(`${name}/two\nlines`), 'latin1')).toBe('decoy');
  }
});

onEachServer('subcommands read a remote file once, whatever its name holds', async (sshd) => {
  const path = scratchFile(CONTENT, `-a b;$(x)'"#?é 100%.bin`);
  const { stdout } = await runHexink('hash', sshd.url(path));
  expect(stdout).toContain(createHash('sha256').update(CONTENT).digest('hex'));
  expect(sshd.traffic).toBeLessThan(CONTENT.length * 1.1);
});

onEachServer('a link that leads nowhere is followed from its own folder', async (sshd) => {
  const folder = scratchFolder();
  fs.mkdirSync(`${folder}/inner`);
  fs.symlinkSync('../second', `${folder}/inner/first`);
  fs.symlinkSync('inner/target', `${folder}/second`);
  fs.symlinkSync('loop', `${folder}/loop`);
  const url = sshd.url(`${folder}/inner/first`);
  expect(await runBatch(url, [])).toMatchObject(failure('no such file'));
  expect(await runBatch(scratchFile('new'), [], ['-o', url])).toMatchObject(DONE);
  expect(fs.readFileSync(`${folder}/inner/target`, 'latin1')).toBe('new');
  expect(await runBatch(scratchFile('new'), [], ['-o', sshd.url(`${folder}/loop`)])).toMatchObject(
    failure('link'),
  );
});

onEachBoard('a name in the home folder may start with a dash', {}, async (sshd) => {
  for (const name of ['-', '--help']) {
    const edits = ['insert text:new', 'save'];
    expect(await runBatch(sshd.url(`/~/${name}`), edits, ['--create'])).toMatchObject(DONE);
    const path = sshd.root.at(`/home/root/${name}`);
    expect(fs.readFileSync(path, 'latin1')).toBe('new');
    fs.rmSync(path);
  }
});

testNeeding(
  'root',
  'unshare',
  'mount',
  'ssh',
  'sshd',
)("a path into a container is not taken for this machine's own", async () => {
  const [sshd, outer] = [await sftpServer(), scratchFile('outer')];
  const script =
    'mount -t tmpfs none "$0" && cd "$0" && echo inner >data.bin && ln -s data.bin link && echo && read line';
  const container = spawn('unshare', ['-m', 'sh', '-c', script, dirname(outer)]);
  onTestFinished(() => void container.kill());
  await once(container.stdout, 'data');
  const folder = `/proc/${container.pid}/root${dirname(outer)}`;
  for (const [path, edit] of [
    [`${folder}/link`, 'insert text:1'],
    [sshd.url(`${folder}/data.bin`), 'insert text:2'],
  ])
    expect(await runBatch(path, [edit, 'save'])).toMatchObject(DONE);
  expect(await runBatch(outer, [], ['-o', `${folder}/new`])).toMatchObject(DONE);
  const read = (path: string) => fs.readFileSync(path, 'latin1');
  expect([outer, `${folder}/data.bin`, `${folder}/new`].map(read)).toEqual(['outer', '21inner\n', 'outer']);
  expect(siblings(outer)).toEqual(['data.bin']);
});
