import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { bytesOfName, nameOfBytes } from '../../../../source/engine/base/text/raw-bytes.js';
import { ShellChannel } from '../../../../source/engine/storage/ssh/shell-channel.js';
import { readListing } from '../../../../source/engine/storage/ssh/shell-output.js';
import { editorOn } from '../../../support/editor.js';
import { useFarShell } from '../../../support/far-side.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../../support/scratch.js';

afterEach(() => vi.restoreAllMocks());

const shellTest = testNeeding('busybox', 'dash');
const LARGE = seededBytes(1_300_000);
const url = (path: string) =>
  `ssh://far${bytesOfName(path).toString('hex').replace(/../g, '%$&').replaceAll('%2f', '/')}`;
const holds = (path: string, bytes: Uint8Array) => fs.readFileSync(bytesOfName(path)).equals(bytes);

const VARIANTS = {
  BusyBox: {},
  dash: { shell: 'dash' },
  bash: { shell: 'bash' },
  'bash as sh': { shell: 'bash --posix' },
  mksh: { shell: 'mksh' },
  'dash with no /proc': { shell: 'dash', hidden: ['proc'] },
  'a dd with only the operands of every dd': {
    hidden: ['proc', 'iflag=fullblock', 'conv=notrunc', 'conv=fsync'],
  },
  'no more than dd, ls, mv and rm': {
    without: 'ln chmod chown sync date stat readlink md5sum sha1sum sha256sum'.split(' '),
  },
};

const EDIT = fc.tuple(
  fc.constantFrom('write', 'insert', 'delete'),
  fc.nat(1_200_000),
  fc.integer({ min: 1, max: 40_000 }),
);

for (const [variant, options] of Object.entries(VARIANTS)) {
  const variantTest = testNeeding('busybox', 'dash', 'bash', 'mksh');
  variantTest(`${variant}: edits, saves and undos agree with a plain array`, () => {
    useFarShell(options);
    const property = fc.asyncProperty(fc.array(EDIT, { minLength: 2, maxLength: 3 }), async (edits) => {
      const path = scratchFile(LARGE);
      const { editor, run } = await editorOn(url(path));
      const states = [LARGE];
      for (const [verb, offset, length] of edits) {
        const [old, added] = [
          states.at(-1)!,
          verb === 'delete' ? Buffer.alloc(0) : seededBytes(length, offset),
        ];
        const edit =
          verb === 'delete'
            ? [`select ${offset}:${length}`, verb]
            : [`goto ${offset}`, `${verb} ${added.toString('hex')}`];
        const kept = old.subarray(offset + (verb === 'insert' ? 0 : length));
        states.push(Buffer.concat([old.subarray(0, offset), added, kept]));
        await run('select-none', ...edit, 'save');
        expect(holds(path, states.at(-1)!)).toBe(true);
      }
      await run(...edits.map(() => 'undo'), 'save');
      expect([holds(path, LARGE), fs.readdirSync(dirname(path))]).toEqual([true, ['data.bin']]);
      await editor.view.document.close();
    });
    return fc.assert(property, { numRuns: 2 });
  });

  variantTest(`${variant}: every byte of a name stays text`, async () => {
    useFarShell(options);
    const all = Array.from({ length: 255 }, (_, index) => index + 1).filter((byte) => byte !== 0x2f);
    const names = [all.slice(0, 127), all.slice(127)].map((bytes) => nameOfBytes(Uint8Array.from(bytes)));
    for (const [outer, name] of [names, ['*', `-n '$(exit)' "$x" \`exit\` \\\n\n`]]) {
      const folder = `${scratchFolder()}/${outer}`;
      const path = `${folder}/${name}`;
      fs.mkdirSync(bytesOfName(folder));
      fs.writeFileSync(bytesOfName(path), LARGE);
      const { editor, run } = await editorOn(url(path));
      await run('write 01', 'save', 'delete', 'save', 'select 9..', 'delete', `save-copy ${url(path)}2`);
      const wanted = Buffer.concat([Buffer.of(1), LARGE.subarray(2)]);
      expect([holds(path, wanted), holds(`${path}2`, wanted.subarray(0, 9))]).toEqual([true, true]);
      expect(fs.readdirSync(bytesOfName(folder))).toHaveLength(2);
      await editor.view.document.close();
    }
  });
}

shellTest(
  'with no /proc, the old file is still there for undo after a rename, and after another program deletes it',
  async () => {
    useFarShell({ hidden: ['proc'] });
    const old = seededBytes(4 << 20);
    const path = scratchFile(old);
    const { run } = await editorOn(url(path));
    await run('select 1000:2M', 'delete', 'save', 'undo', 'save');
    expect(holds(path, old)).toBe(true);
    fs.rmSync(path);
    await run('select-none', 'goto 0', `write ${old.toString('hex', 0, 1)}`, 'save --force');
    expect(holds(path, old)).toBe(true);
  },
);

for (const hidden of [[], ['proc']]) {
  shellTest(
    `a look-alike under the name is never written (${hidden.length > 0 ? 'no ' : ''}/proc)`,
    async () => {
      useFarShell({ hidden });
      const path = scratchFile(LARGE);
      const { run, bytes } = await editorOn(url(path));
      await run('write 0102');
      const [ours, theirs] = [await bytes(), Buffer.from(LARGE).fill(7, 5000, 5001)];
      execFileSync('touch', ['-r', path, scratchFile(theirs, 'other', dirname(path))]);
      fs.renameSync(`${dirname(path)}/other`, path);
      await expect(run('save')).rejects.toThrow('replaced on disk');
      expect(holds(path, theirs)).toBe(true);
      await run('save --force');
      expect(holds(path, ours)).toBe(true);
    },
  );
}

shellTest('more files are open than the shell has descriptors for', async () => {
  useFarShell({ shell: 'dash' });
  const paths = Array.from({ length: 8 }, () => scratchFile(LARGE));
  const editors = await Promise.all(paths.map((path) => editorOn(url(path))));
  for (const { run } of editors) await run('delete', 'save', 'undo', 'write 01', 'save');
  const wanted = Buffer.concat([Buffer.of(1), LARGE.subarray(1)]);
  expect(paths.filter((path) => !holds(path, wanted))).toEqual([]);
});

/** The dd that writes: it has no count. */
const ddWriting = (instead: string) =>
  `case "$*" in *count=*|*if=*) exec $busybox dd "$@";; *) ${instead};; esac`;

for (const [fault, script] of Object.entries({
  'writes nothing': ddWriting('$busybox cat >/dev/null'),
  'changes a byte': ddWriting(`$busybox tr Z z | $busybox dd "$@"`),
})) {
  shellTest(`a dd that ${fault} and says that all is well leaves the old file`, async () => {
    for (const without of [[], ['md5sum', 'sha1sum', 'sha256sum']]) {
      useFarShell({ scripts: { dd: script }, without });
      const old = Buffer.from(LARGE.map((byte) => byte | 0x80)).fill('Z', 600_000, 600_001);
      for (const edits of [['write text:Z'], ['select 0:9000', 'fill text:Z'], ['insert 00']]) {
        const path = scratchFile(old);
        const { run } = await editorOn(url(path));
        await expect(run(...edits, 'save')).rejects.toThrow(/did not store|holds \d+ bytes/);
        expect([holds(path, old), fs.readdirSync(dirname(path))]).toEqual([true, ['data.bin']]);
      }
    }
  });
}

shellTest('bytes that a failed dd leaves on the link are never run', async () => {
  useFarShell({
    scripts: {
      dd: `case "$*" in *'count=1 iflag'*) [ -f /dev/stdin ] || exit 1;; esac; exec $busybox dd "$@"`,
    },
  });
  const path = scratchFile(LARGE);
  const { run } = await editorOn(url(path));
  const commands = Buffer.from(`\n: >${path}.ran\nx : >${path}.ran\n`);
  await expect(run(`write ${commands.toString('hex')}`, 'save')).rejects.toThrow('lost the connection');
  expect([holds(path, LARGE), fs.readdirSync(dirname(path))]).toEqual([true, ['data.bin']]);
});

shellTest("what a login script's job prints later never becomes bytes of the file", async () => {
  const counter = scratchFile('');
  const everyOther = `if [ -s ${counter} ]; then : >${counter}; else echo x >${counter}; printf 'mail!' >&3; fi`;
  useFarShell({
    scripts: {
      dd: `case "$*" in *skip=*) ${everyOther};; esac; exec $busybox dd "$@"`,
      ls: `printf 'mail!' >&3; exec $busybox ls "$@"`,
    },
  });
  for (const content of [seededBytes(100), seededBytes(507), seededBytes(1024), seededBytes(20_001)]) {
    const { bytes } = await editorOn(url(scratchFile(content)));
    for (let count = 0; count < 2; count++) expect((await bytes()).equals(content)).toBe(true);
  }
});

shellTest('the end of a file that keeps growing can be read', async () => {
  const content = seededBytes(1000);
  const path = scratchFile(content);
  useFarShell({
    scripts: { dd: `printf a >>${path}; $busybox dd "$@"; status=$?; printf b >>${path}; exit $status` },
  });
  const { bytes } = await editorOn(url(path));
  expect((await bytes()).subarray(0, 1000).equals(content)).toBe(true);
});

shellTest('raw flash is read at its real size, and takes no edit', async () => {
  // A file that ls shows as flash.
  const asFlash = `$busybox ls "$@" | $busybox sed -E 's/ -(rw\\S+ +\\S+ +\\S+ +\\S+) +[0-9]+/ c\\1 90, 4/'`;
  useFarShell({ scripts: { ls: `$busybox ls "$@" >/dev/null && ${asFlash}` } });
  const content = seededBytes(3 * 65_536 + 512);
  const path = scratchFile(content, 'partition');
  const { run, bytes } = await editorOn(url(path));
  expect((await bytes()).equals(content)).toBe(true);
  await expect(run('write 00')).rejects.toThrow('must be erased');
});

testNeeding(
  'busybox',
  'setfacl',
  'getfacl',
)('a file with an access list keeps it', async () => {
  useFarShell({ shell: 'sh' });
  const path = scratchFile(LARGE);
  execFileSync('setfacl', ['-m', 'u:1234:r', path]);
  await (await editorOn(url(path))).run('delete', 'save');
  expect(holds(path, LARGE.subarray(1))).toBe(true);
  expect(execFileSync('getfacl', ['-n', '-p', path]).toString()).toContain('user:1234:r--');
});

test('answers are told apart however the link cuts them', () =>
  fc.assert(
    fc.asyncProperty(
      fc.uint8Array({ maxLength: 80 }),
      fc.integer({ min: 1, max: 70 }),
      async (data, step) => {
        let [sent, receive] = ['', undefined];
        const channel = new ShellChannel((listener) => {
          receive = listener.received;
          return { send: (bytes) => (sent += bytes), keepProgramAlive() {}, close() {} };
        });
        const key = /key=(\w+)/.exec(sent)![1]!;
        const content = Buffer.concat([data, Buffer.from(key.slice(0, 9)), data]);
        const parts: Buffer[] = [];
        const answer = channel.request({
          command: 'true',
          receive: (bytes) => parts.push(Buffer.from(bytes)),
        });
        const stream = Buffer.concat([
          Buffer.from(`hello${key}:0:0 \0`),
          content,
          Buffer.from(`${key}:1:3 a b\0`),
        ]);
        for (let at = 0; at < stream.length; at += step) receive(stream.subarray(at, at + step));
        expect([await answer, Buffer.concat(parts), channel.noise]).toEqual([
          { status: 3, said: 'a b' },
          content,
          'hello',
        ]);
      },
    ),
  ));

test.each([
  [
    '  12 -rwsr-x--T+   2 0   44   10737418240 Jan  1  1970 /a\nmodified 5',
    { size: 10n << 30n, mode: 0o105750, links: 2, modified: 5, hasAccessList: true },
  ],
  [
    '7 crw-------    1 0        0          90,   2 Dec 25 02:00 /dev/mtd1',
    { mode: 0o20600, device: [90, 2], inode: '7' },
  ],
  [
    '9 brw-r-----@ 1 0  5  0x1000000 Dec 25 02:00 /dev/disk0\nmodified illegal option',
    { mode: 0o60640, owner: [0, 5], modified: undefined },
  ],
])('a listing is read: %s', (said, attributes) => expect(readListing(said)).toMatchObject(attributes));
