import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { FILES, LIMITS, mergeEntries } from '../../../source/engine/remembering/entries.js';
import {
  addEntries,
  memoryFolder,
  readEntries,
  removeEntries,
} from '../../../source/engine/remembering/memory-folder.js';
import { DEAD_OWNER } from '../../support/on-screen.js';
import { privateState } from '../../support/safety.js';
import { scratchFile, testNeeding } from '../../support/scratch.js';

beforeEach(() => void privateState());

const line = (text: string, time = 1, list = 'search') => ({ list, text, time });
const texts = () => readEntries().map(({ text }) => text);
const names = () => fs.readdirSync(memoryFolder());

function plant(name: string, content: string | Uint8Array) {
  fs.mkdirSync(memoryFolder(), { recursive: true });
  return scratchFile(content, name, memoryFolder());
}

test('entries come back oldest first and once each, from one private file', () => {
  addEntries([line('a', 1), line('b', 2)]);
  addEntries([line('a', 3), line('a', 4, 'goto')]);
  expect(readEntries()).toEqual([line('b', 2), line('a', 3), line('a', 4, 'goto')]);
  const modes = [memoryFolder(), ...names().map((name) => join(memoryFolder(), name))].map(
    (path) => fs.statSync(path).mode & 0o777,
  );
  expect(modes).toEqual([0o700, 0o600]);
});

test('version 1 is read, also as a text editor saves it', () => {
  const text = `{"version":1,"entries":[\r\n{"list":"files","text":"/r\\udce9","time":5,"place":"18446744073709551615"}]}`;
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
  ]) {
    plant('a.json', bytes);
    expect(readEntries()).toEqual([
      { list: FILES, text: '/r\udce9', time: 5, place: '18446744073709551615' },
    ]);
  }
});

test('a name that is not UTF-8, or holds line breaks, survives', () => {
  addEntries([line('/r\udce9\n\x1b"', 1, FILES)]);
  expect(texts()).toEqual(['/r\udce9\n\x1b"']);
});

test('a file without a place keeps its older one', () => {
  addEntries([{ ...line('/a', 1, FILES), place: '7' }, line('/b', 2, FILES)]);
  addEntries([line('/a', 3, FILES)]);
  expect(readEntries()).toEqual([line('/b', 2, FILES), { ...line('/a', 3, FILES), place: '7' }]);
});

test('the oldest go when a list is full, and no list pushes out another', () => {
  addEntries([line('/kept', 0, FILES), ...Array.from({ length: 500 }, (_, time) => line(`s${time}`, time))]);
  expect(texts()).toEqual(['/kept', ...Array.from({ length: 200 }, (_, index) => `s${300 + index}`)]);
  addEntries(Array.from({ length: 200 }, (_, index) => line(`${index}`.padEnd(4000, '\0'), 1000 + index)));
  expect(texts()[0]).toBe('/kept');
});

test('the bytes are bounded, however many lists there are and however long their lines', () => {
  addEntries([
    ...Array.from({ length: 2000 }, (_, time) => line(`${time}`.padEnd(4000, 'é'), time, `list${time % 50}`)),
    line('x'.repeat(LIMITS.textLength + 1), 9999),
  ]);
  expect(fs.statSync(join(memoryFolder(), names()[0]!)).size).toBeLessThan(LIMITS.bytes + 100);
  expect(texts().at(-1)).toMatch(/^1999é/);
});

test.each([
  'open ssh://me:hunter2@host/file',
  'save SSH://me%3Ahunter2@host/file',
  'open "ssh://me:hun ter/2@host/file"',
  'open ssh://me:12/34@host/file',
  'open ssh://me:hunter2',
  'open sftp://me:hunter2@host/file',
])('a line with a password is not kept: %s', (text) => {
  addEntries([line(text)]);
  expect(fs.existsSync(memoryFolder())).toBe(false);
});

test('an address without a password is kept', () => {
  const lines = ['open ssh://me@host:2222/a:b', 'open ssh://[::1]:22/a', 'text:a@b'].map((text) =>
    line(text),
  );
  const entries = [...lines, line('ssh://host:22/a@b', 1, FILES)];
  expect(mergeEntries(entries)).toEqual(entries);
});

test.each([
  '',
  '{"version":1,"entries":[{"list":"se',
  '\xff\xfe\x00\x01\x02',
  'null',
  '{"entries":[]}',
  '{"version":1,"entries":[null]}',
  '{"version":1,"entries":[{"list":"files","text":"/a","time":1,"place":"-1"}]}',
  '{"version":1,"entries":[{"list":"files","text":7,"time":1}]}',
])('a damaged file is set aside, and said so once: %j', (content) => {
  addEntries([line('good')]);
  plant('a.json', content);
  const warn = vi.fn();
  for (let round = 0; round < 2; round++) expect(readEntries(warn)).toEqual([line('good')]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining(join(memoryFolder(), 'damaged'))]]);
  expect(fs.readFileSync(join(memoryFolder(), 'damaged'), 'utf8')).toBe(content);
});

test('a file of a newer version is neither read nor changed, however large', () => {
  const content = `{"version":2,"entries":[${JSON.stringify(line('theirs'))}]${' '.repeat(2 << 20)}}`;
  const path = plant('a.json', content);
  addEntries([line('ours')]);
  expect(texts()).toEqual(['ours']);
  removeEntries();
  expect([names(), fs.readFileSync(path, 'utf8') === content]).toEqual([['a.json'], true]);
});

test('what a killed writer left is tidied away', () => {
  plant(`${DEAD_OWNER}.abc.json.def`, '{"vers');
  addEntries([line('a')]);
  expect(names()).toEqual([expect.stringMatching(/\.json$/)]);
});

testNeeding('mkfifo')('a pipe in the folder does not hang the reader', () => {
  addEntries([line('a')]);
  execFileSync('mkfifo', [join(memoryFolder(), 'pipe.json')]);
  expect(texts()).toEqual(['a']);
});

testNeeding('root')("another user's folder is neither read nor written", () => {
  addEntries([line('a')]);
  fs.chownSync(memoryFolder(), 1234, 1234);
  expect(texts()).toEqual([]);
  expect(() => addEntries([line('b')])).toThrow('another user');
});

testNeeding('build')('writers at once lose nothing', async () => {
  const script = `import { addEntries } from ${JSON.stringify(resolve('source/engine/remembering/memory-folder.ts'))};
    process.stdin.resume().on('end', () => {
      for (let n = 0; n < 40; n++) addEntries([{ list: 'goto', text: process.pid + '-' + n, time: n }]);
    });
    console.log('ready');`;
  const writers = Array.from({ length: 4 }, () =>
    spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', script]),
  );
  await Promise.all(writers.map(({ stdout }) => once(stdout, 'data')));
  await Promise.all(writers.map((writer) => (writer.stdin.end(), once(writer, 'close'))));
  expect(texts()).toHaveLength(160);
  addEntries([line('last')]);
  expect(names()).toHaveLength(1);
});
