import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { hex, scratchFile } from '../../support/scratch.js';
import { definitionOf } from '../../support/templates.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const WIDE = { columns: 130, rows: 30 };
const templateText = (fields: object[]) => JSON.stringify(definitionOf(fields), null, 1);
const templateFile = (fields: object[]) => scratchFile(templateText(fields), 'mine.json');

test('a known file is recognised; one key shows its structure; a field is set by name; checksums are mended', async () => {
  const damaged = gzipSync('hello');
  damaged[damaged.length - 8] ^= 1;
  const path = scratchFile(damaged);
  const { press, shows, hides, exited } = await startEditor([path], WIDE);
  await shows(/gzip file: \w+ shows its structure/);
  press('s');
  await shows(/CRC32 +× 0x/);
  press('}}}}}}');
  await shows('members[0].OS = ');
  press(command('field-dialog'), 'Ami', KEYS.tab);
  await shows('Bytes 01');
  press(ctrl('f'));
  await shows(/OS +Amiga \(1\)[^]*CRC32 +0x\w+ ✓/);
  press('s');
  await hides('CRC32');
  press(ctrl('s'), ctrl('q'));
  await exited();
  expect([readFileSync(path)[9], gunzipSync(readFileSync(path)).toString()]).toEqual([1, 'hello']);
});

test('the structure follows typing, in the colours of the template, with a gap between fields', async () => {
  const template = templateFile([
    { name: 'count', size: 1, clrBk: '#ff0000' },
    { name: 'items', size: 2, array: 'count', clrBk: '#0000ff' },
  ]);
  const options = { ...WIDE, env: { COLORTERM: 'truecolor' } };
  const { press, shows, lines, cell } = await startEditor(
    [scratchFile(hex('01 aabb ccdd')), '-t', template],
    options,
  );
  await shows(/items +1 element/);
  press('02');
  await shows(/items +2 elements[^]*\[1\] +56780/);
  const y = lines().findIndex((line) => line.includes('CC DD'));
  const x = lines()[y].indexOf('CC DD');
  expect([cell(x, y).getBgColor(), cell(x + 2, y).getBgColor()]).toEqual([0xff, 0xff]);
  expect(cell(x - 1, y).isBgDefault()).toBeTruthy();
});

test('the panel walks to the last of ten million records, edits it and follows a link', async () => {
  const record = [
    { name: 'id', size: 2 },
    { name: 'next', size: 2, jump: { anchor: 'dataStart' } },
  ];
  const path = scratchFile('');
  truncateSync(path, 40_000_000);
  const template = templateFile([{ name: 'records', array: 10_000_000, Fields: record }]);
  const { press, shows } = await startEditor([path, '-t', template]);
  await shows('records[0].id = 0');
  press('w', KEYS.end, KEYS.right, KEYS.down, KEYS.down, KEYS.enter, '70000', KEYS.enter);
  await shows('70000 does not fit uint16');
  press(ctrl('u'), '0x20', KEYS.enter);
  await shows('records[9999999].next = 32');
  press('x');
  await shows('next = 0x0020');
  press('l');
  await shows('records[8].id');
  press('L');
  await shows('records[9999999].next');
});

test('keys still work while a long walk goes on', async () => {
  const path = scratchFile('');
  truncateSync(path, 2 ** 36);
  const template = templateFile([{ name: 'items', type: 'uleb128', repeat: 'toEnd' }]);
  const { press, shows } = await startEditor([path, '-t', template, '-g', 'end-1']);
  await shows('Field');
  press(command('goto 5'));
  await shows('items[5] = 0');
});

test('the manager applies a template at an offset, and removes it', async () => {
  const { press, shows, hides } = await startEditor([
    scratchFile(Buffer.concat([Buffer.alloc(16), gzipSync('x')])),
  ]);
  press('s');
  await shows('Templates');
  press('gz', KEYS.tab, '10');
  await shows('Read as 0x10 = 16');
  press(KEYS.enter, KEYS.down);
  await shows('members[0].ID1 = 0x1F');
  press(ctrl('t'));
  await shows(/gzip file +at 0x10/);
  press(ctrl('r'));
  await hides('at 0x10');
  press(KEYS.esc);
  await hides('ID1');
});

test('a template reloads when its file changes, and a broken save keeps the old one', async () => {
  const template = templateFile([{ name: 'before', size: 1 }]);
  const { shows } = await startEditor([scratchFile('abc'), '-t', template]);
  await shows('before = 97');
  writeFileSync(template, templateText([{ name: 'x', type: 'nope' }]));
  await shows(/unknown\s+type\s+"nope"/);
  await shows(/before +97/);
  writeFileSync(template, templateText([{ name: 'after\x1b[2J', type: 'string', size: 3 }]));
  await shows(/after\\x1b\[2J +abc/);
});

test('the fields of a .ksy file show their doc, are set from the panel, and follow the file when it is saved', async () => {
  const text = (id: string) =>
    `meta: { id: mine }\nseq:\n  - { id: ${id}, type: b4, enum: e, doc: The kind of thing }\n  - { id: rest, type: b4 }\nenums: { e: { 1: one, 2: two } }`;
  const [template, path] = [scratchFile(text('kind'), 'mine.ksy'), scratchFile(hex('1f'))];
  const { press, shows, exited } = await startEditor([path, '-t', template], WIDE);
  await shows(/kind +one \(1\)[^]*The kind of thing/);
  press(command('field-dialog'), 'tw', KEYS.tab);
  await shows('Bytes 2F');
  press(KEYS.enter);
  await shows(/kind +two \(2\)/);
  writeFileSync(template, text('renamed'));
  await shows(/renamed +two \(2\)/);
  press(ctrl('s'), ctrl('q'));
  await exited();
  expect(readFileSync(path)).toEqual(hex('2f'));
});
