import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { makeFileWith } from '../../support/format-files.js';
import { batch, hexink } from '../../support/program.js';
import { scratchFile, scratchFolder, testNeeding } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const TEXT = Array.from({ length: 3000 }, (_, line) => `${line} old\n`).join('');
const RENEW = ['open-inside', 'replace-all text:old text:newer', 'save', 'close', 'save'];

for (const tool of ['gzip', 'xz', 'lzma', 'zstd', 'bzip2', 'lz4'])
  testNeeding(tool)(`a script edits within a file of ${tool}`, () => {
    const { path, shell } = makeFileWith(`seq 0 2999 | sed 's/$/ old/' | ${tool} -c > file`);
    expect(batch(path, RENEW)).toMatchObject({ status: 0, stderr: '' });
    expect(shell(`${tool} -dc < file`)).toBe(TEXT.replaceAll('old', 'newer'));
  });

testNeeding('xz')('a missing compressor is named, and nothing is changed', () => {
  const { path, bytes } = makeFileWith('echo old | xz > file');
  const { status, stderr } = batch(path, RENEW, [], { env: { PATH: scratchFolder() } });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^[^\n]*xz-utils[^\n]*\n$/);
  expect(readFileSync(path)).toEqual(bytes);
});

test('a cut stream gives what decodes, where it stops, and status 1', () => {
  const path = scratchFile(gzipSync(TEXT).subarray(0, 0x1000));
  const [part, result] = ['part', 'result'].map((name) => join(dirname(path), name));
  const { status, stderr } = batch(path, ['open-inside', `save-copy ${part}`], ['-o', result]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/^hexink: the compressed data is damaged: [^\n]* stops at 0x00001000, [^\n]*\n$/);
  const decoded = readFileSync(part, 'utf8');
  expect(decoded.length).toBeGreaterThan(10_000);
  expect(decoded).toBe(TEXT.slice(0, decoded.length));
  expect(existsSync(result)).toBe(false);
});

test('-o takes the edits of an inner tab, and leaves the input', () => {
  const path = scratchFile(gzipSync('old'));
  const { status, bytes, stderr } = batch(path, ['open-inside', 'write text:new'], ['-o', '-']);
  expect([status, stderr, `${gunzipSync(bytes)}`, `${gunzipSync(readFileSync(path))}`]).toEqual([
    0,
    '',
    'new',
    'old',
  ]);
});

test('a stream that ends at a gap of a HEX file is edited there', () => {
  const stream = gzipSync(TEXT.slice(0, 2000));
  const text = hexink(['convert', scratchFile(stream), '-', '--to', 'ihex']).stdout;
  const path = scratchFile(text.replace(':00000001FF', ':01400000AA15\n$&'), 'image.hex');
  expect(batch(path, ['open-inside', 'resize 5', 'save-all']).status).toBe(0);
  expect(batch(path, ['open-inside', 'select-all', 'copy hex'])).toMatchObject({
    stdout: '30206F6C64\n',
    stderr: '',
  });
});

testNeeding('zstd')('a bomb meets the limit', () => {
  const { path } = makeFileWith(
    'head -c 64M /dev/zero | zstd > part; for i in $(seq 999); do cat part; done > file',
  );
  const { status, stderr } = batch(path, ['open-inside']);
  expect(status).toBe(2);
  expect(stderr).toMatch(/passes the limit of 1 GiB and 100 times the stored size; open-inside --no-limit/);
});

test('on screen: no recovery is promised inside, and quitting saves inward out', async () => {
  const path = scratchFile(gzipSync(TEXT), 'notes.gz');
  const editor = await startEditor([path]);
  editor.press('G');
  await editor.shows('inside gzip');
  editor.press(command('replace-all text:old text:new'));
  await editor.shows(/no recovery.*modified/);
  editor.press(ctrl('q'));
  await editor.shows('There are unsaved edits in');
  editor.press(KEYS.enter);
  expect((await editor.exited()).exitCode).toBe(0);
  expect(`${gunzipSync(readFileSync(path))}`).toBe(TEXT.replaceAll('old', 'new'));
});

test('what was written back outlives a hang-up', async () => {
  const path = scratchFile(gzipSync(TEXT), 'notes.gz');
  const editor = await startEditor([path]);
  editor.press('G', command('replace-all text:old text:new'), ctrl('s'));
  await editor.shows('Wrote back');
  editor.pty.kill('SIGHUP');
  await editor.exited();
  expect(batch(path, ['save'], ['--recover']).status).toBe(0);
  expect(`${gunzipSync(readFileSync(path))}`).toBe(TEXT.replaceAll('old', 'new'));
});

testNeeding('zip')('a member is chosen from the list, where its name stays text', async () => {
  const { path } = makeFileWith(
    String.raw`echo first > a; echo second > $'b\e[31m'; zip -q x.zip a b*; mv x.zip file`,
  );
  const editor = await startEditor([path]);
  editor.press(command('members'));
  await editor.shows('2 members');
  editor.press('b', KEYS.enter);
  await editor.shows('second');
  expect(editor.raw()).not.toContain('b\x1b[31m');
  editor.press(ctrl('q'));
  await editor.exited();
});
