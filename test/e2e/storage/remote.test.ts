// What only a server with SFTP does, and how ssh is started.
import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { editorOn } from '../../support/editor.js';
import { batch } from '../../support/program.js';
import { failure, holds, MIB, runBatch, sftpServer } from '../../support/remote.js';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';

const sshTest = testNeeding('sshd', 'ssh');

sshTest("a server without OpenSSH's extensions takes every kind of save", async () => {
  const sshd = await sftpServer('-P copy-data,posix-rename,hardlink,fsync,statvfs');
  const inserted = Buffer.concat([Buffer.of(0xaa), seededBytes(3 * MIB)]);
  const path = scratchFile(inserted.subarray(1));
  const { run } = await editorOn(sshd.url(path));
  await run('insert aa', 'save', `save ${sshd.url(path)}.copy`);
  expect([holds(path, inserted), holds(`${path}.copy`, inserted)]).toEqual([true, true]);
});

sshTest('a server that only reads refuses the edit', async () => {
  const [sshd, path] = [await sftpServer('-R'), scratchFile('hello')];
  expect(await runBatch(sshd.url(path), ['write 00', 'save'])).toMatchObject(
    failure('write: .*permission denied'),
  );
  expect(fs.readFileSync(path, 'latin1')).toBe('hello');
});

/** An ssh that connects nowhere: it notes its arguments and runs `then`. */
function standIn(then: string) {
  const script = scratchFile(`printf '%s\\n' "$@" > "$0.arguments"; ${then}`, 'ssh');
  const noted = () => fs.existsSync(`${script}.arguments`) && fs.readFileSync(`${script}.arguments`, 'utf8');
  return { noted, open: (url: string) => batch(url, [], [], { env: { HEXINK_SSH: `sh '${script}'` } }) };
}

test('ssh gets the host after --, and never the path; its last words are the error', () => {
  const { noted, open } = standIn('echo "no route today" >&2; exit 255');
  expect(open('ssh://me@[::1]:2222/-x').stderr).toBe(
    'hexink: cannot open ssh://me@[::1]:2222/-x: no route today\n',
  );
  expect(noted()).toMatch(/\n-l\nme\n-p\n2222\n-s\n--\n::1\nsftp\n$/);
});

test('a host, user or port that could be an option is refused before ssh starts', () => {
  const { noted, open } = standIn('exit 1');
  for (const server of ['-V', '[-V]', '-V@localhost', '%2dV@localhost', 'localhost:-1', 'a b', 'a;b', '']) {
    expect(open(`ssh://${server}/file`).status).toBe(2);
  }
  expect(noted()).toBe(false);
});

test('a greeting in place of SFTP or a shell is quoted', () => {
  expect(standIn('echo Welcome home').open('ssh://localhost/file').stderr).toMatch(
    /no SFTP, and the login is not a shell; it said "Welcome home"\n$/,
  );
});

test('an ssh that is not installed is named', () => {
  const { stderr } = batch('ssh://localhost/file', [], [], { env: { HEXINK_SSH: '/absent/ssh' } });
  expect(stderr).toMatch(/: \/absent\/ssh is not installed on this machine\n$/);
});
