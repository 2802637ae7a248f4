import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { hexink, NODE, PROGRAM } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';

const tool = (name: string, ...args: string[]) => execFileSync(name, args, { maxBuffer: 1 << 28 }).toString();
const dump = (...args: string[]) => hexink(['dump', ...args]);

const mixed = (length: number) =>
  Buffer.concat([Buffer.alloc(48), seededBytes(21), Buffer.alloc(300_000), seededBytes(300_000)]).subarray(
    0,
    length,
  );

testNeeding('xxd', 'hexdump')('xxd and hexdump match the tools at awkward lengths', () => {
  for (const length of [0, 1, 15, 32, 41, 48, 57, 262_144, 600_001]) {
    const file = scratchFile(mixed(length));
    expect(dump(file, '--format', 'xxd').stdout).toBe(tool('xxd', file));
    expect(dump(file, '--format', 'hexdump').stdout).toBe(tool('hexdump', '-C', file));
  }
});

testNeeding('xxd', 'hexdump')('they match with a width, a group and a range, and past 4 GiB', () => {
  const file = scratchFile(mixed(500));
  expect(dump(file, '--format=xxd', '-w7', '--group=3', '--range=5:99').stdout).toBe(
    tool('xxd', '-c7', '-g3', '-s5', '-l99', file),
  );
  expect(dump(file, '--format=hexdump', '-v').stdout).toBe(tool('hexdump', '-Cv', file));
  truncateSync(file, 2 ** 32 + 40);
  expect(dump(file, '--format=xxd', '--range=4G-32..').stdout).toBe(tool('xxd', `-s${2 ** 32 - 32}`, file));
  expect(dump(file, '--format=hexdump', '--range=4G-32..').stdout).toBe(
    tool('hexdump', '-C', `-s${2 ** 32 - 32}`, file),
  );
});

test('the empty end of an 8 GiB image collapses to a few rows', () => {
  const file = scratchFile('boot');
  truncateSync(file, 2 ** 33);
  const offsets = dump(file, '--range', 'end-64M..').stdout.match(/^\S+/gm);
  expect(offsets).toEqual(['1fc000000', '*', '1fffffff0']);
});

test('standard input dumps as a file does, and a range past its end is an error', () => {
  const input = mixed(400_000);
  const file = scratchFile(input);
  for (const flags of [[], ['--range', '300K:100'], ['--range', 'end-20..']])
    expect(hexink(['dump', '-', ...flags], { input }).stdout).toBe(dump(file, ...flags).stdout);
  expect(hexink(['dump', '--range', '0:9'], { input: 'short' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('past the end (0x00000005)'),
  });
});

test('an endless input stops quietly on a closed pipe', () => {
  const script = 'set -o pipefail; "$0" "$1" dump /dev/urandom | head -n 1';
  const result = spawnSync('bash', ['-c', script, NODE, PROGRAM], { encoding: 'utf8' });
  expect(result).toMatchObject({ status: 0, stderr: '', stdout: expect.stringMatching(/^00000000 /) });
});

test('wildcards are expanded, and a missing file does not stop the rest', () => {
  const cwd = scratchFolder();
  for (const name of ['b (1).bin', 'a (1).bin', 'c (1).txt']) scratchFile(name, name, cwd);
  const { status, stdout, stderr } = hexink(['dump', 'gone', '* (1).bin'], { cwd });
  expect(stdout.match(/^==>.*/gm)).toEqual(['==> a (1).bin <==', '==> b (1).bin <==']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^hexink: .*gone.*\n$/)]);
});

test('colour comes only when asked for, away from a terminal', () => {
  const file = scratchFile(seededBytes(100));
  const colored = dump(file, '--color', 'always').stdout;
  expect(colored).toContain('\x1b[');
  expect(colored.replace(/\x1b\[\d+m/g, '')).toBe(dump(file).stdout);
});

test('annotations from Windows read like clean ones, and an offset past the end only warns', () => {
  const file = scratchFile(seededBytes(32));
  const text = '0 8\nÜberschrift\n(1-3) name\n0x100\nnowhere\n';
  const clean = dump(file, '-a', scratchFile(text, 'notes'));
  expect(clean).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/warning: .*notes:4: .*past the end/),
  });
  expect(clean.stdout).toContain('Überschrift\n(1-3) name\n');
  const windows = Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(dump(file, '-a', scratchFile(windows)).stdout).toBe(clean.stdout);
});

test("a template's fields annotate the dump, at an offset too", () => {
  const fields = [
    { name: 'count', type: 'WORD' },
    { name: 'flag', type: 'byte' },
  ];
  const template = scratchFile(
    JSON.stringify({ TemplateName: 'pair', Data: { Fields: fields } }),
    'pair.json',
  );
  expect(dump(scratchFile('a\x07\0\x01bc'), '-w4', '-t', `${template}@1`).stdout.split('\n')).toEqual([
    '00000000  61           a',
    '[0x00000001-0x00000002] count = 7',
    '00000001 [07 00]       ..',
    '[0x00000003-0x00000003] flag = 1',
    '00000003 [01]          .',
    '00000004  62 63        bc',
    '',
  ]);
});

test('a bare -a prints the syntax', () => {
  expect(dump('-a')).toMatchObject({ status: 0, stdout: expect.stringContaining('; block: start a row') });
});

test('a failure leaves no output file, and the input is never the output', () => {
  const file = scratchFile(seededBytes(3 << 20));
  const out = join(dirname(file), 'out.pdf');
  expect(dump(file, '-a', scratchFile('0 99'), '-o', out).stderr).toMatch(/data\.bin:1: the width/);
  expect(dump(file, 'gone', '--range', '0:9', '-o', out).status).toBe(2);
  expect(dump(file, '-v', '-o', out).stderr).toContain('limited to 2,000 pages');
  expect(dump(file, '-o', file).stderr).toContain('would be lost');
  expect(readdirSync(dirname(file))).toEqual(['data.bin']);
  expect(readFileSync(file).equals(seededBytes(3 << 20))).toBe(true);
});

test('in HTML, text from the data, a note or a file name stays text', () => {
  const file = scratchFile('<script>&"', '<img src=x>.bin');
  const html = dump(file, '--format', 'html', '-a', scratchFile('0 16\n[0-1] "\\"><script>"')).stdout;
  expect(html).not.toMatch(/<script|<img|https?:/);
  expect(html).toContain('title="&quot;&gt;&lt;script&gt;"');
  expect(html.replace(/<[^>]*>/g, '')).toContain('&lt;script&gt;&amp;&quot;');
});

testNeeding('pdftotext')('a PDF has numbered pages that hold the rows and notes', () => {
  const file = scratchFile(Buffer.concat([Buffer.from('(a\\b)'), seededBytes(1500)]));
  const out = join(dirname(file), 'out.pdf');
  const { stderr } = dump(file, '-a', scratchFile('0 16\ncafé ) Tj 日'), '-o', out);
  const text = tool('pdftotext', '-layout', out, '-');
  expect(text.match(/Page \d+/g)).toEqual(['Page 1', 'Page 2']);
  for (const part of ['(a\\b)', 'café ) Tj ??', '000005e0']) expect(text).toContain(part);
  expect(stderr).toContain('lacks characters such as "日"');
});
