import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hexink } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';

testNeeding('strings')('level 1 matches GNU strings', () => {
  const file = scratchFile(
    Buffer.concat([seededBytes(262_140), Buffer.alloc(300_000, 'long\trun'), seededBytes(9999)]),
  );
  for (const least of ['1', '4', '16', '64']) {
    const expected = execFileSync('strings', ['-a', '-n', least, file], { encoding: 'utf8' });
    expect(hexink(['strings', file, '-t', least]).stdout).toBe(expected);
  }
});

test.each(['2', '3'])('level %s is an annotation file, whatever the text holds', (level) => {
  const texts = [
    '0000 8',
    '1000 16',
    '-21',
    '(1-3) tag',
    '; comment',
    '"quoted"',
    'ends in \\',
    '  spaced  ',
  ];
  const file = scratchFile(texts.join('\0'));
  const notes = hexink(['strings', file, '-t', '3', '-i', '-v', level]).stdout;
  expect(notes.split('\n')).toHaveLength(texts.length * Number(level) + 1);
  const { status, stdout, stderr } = hexink(['dump', file, '-a', scratchFile(notes)]);
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout.split('\n')).toEqual(expect.arrayContaining(texts));
  expect(stdout.includes('[2d 32 31]')).toBe(level === '3');
});

test('-i indents words, and an encoding may be spelled with a dash', () => {
  const input = Buffer.from('These are ordinary words\0x7$Qz!9#kLp@2&vB', 'utf16le');
  expect(hexink(['strings', '-i', '--encoding', 'UTF-16LE'], { input }).stdout).toBe(
    '    These are ordinary words\nx7$Qz!9#kLp@2&vB\n',
  );
});

test('-r enters folders without following links, and failures do not stop the rest', () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'top/deep'), { recursive: true });
  scratchFile('one', 'top/a', cwd);
  scratchFile('two', 'top/deep/b', cwd);
  symlinkSync('..', join(cwd, 'top/deep/loop'));
  expect(hexink(['strings', '-rt3', 'top'], { cwd }).stdout).toBe('; top/a\none\n; top/deep/b\ntwo\n');
  const { status, stdout, stderr } = hexink(['strings', '-t3', 'top', '*.none', 'top/?'], { cwd });
  expect([status, stdout]).toEqual([2, '; top/a\none\n']);
  expect(stderr).toMatch(/no file matches \*\.none\n.*top.*folder/);
});
