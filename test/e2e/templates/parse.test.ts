import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { batch, hexink } from '../../support/program.js';
import { hex, scratchFile, scratchFolder } from '../../support/scratch.js';
import { definitionOf } from '../../support/templates.js';

const templateFile = (fields: object[]) =>
  scratchFile(JSON.stringify(definitionOf(fields), null, 1), 'test.json');
const HEADER = [
  {
    name: 'h',
    Fields: [
      { name: 'kind', size: 1, enum: { 2: 'TWO' } },
      { name: 'size', type: 'uint16' },
    ],
  },
];

test('the tree, as text and as JSON, with offsets from the start of the file', () => {
  const args = ['parse', scratchFile(hex('ff 02 0a00')), '-t', `${templateFile(HEADER)}@1`];
  expect(hexink(args).stdout).toMatch(/^0x00000001 +1 +kind +uint8 +TWO \(2\)$/m);
  const kind = { name: 'kind', type: 'uint8', offset: 1, size: 1, value: 2, meaning: 'TWO' };
  const size = { name: 'size', type: 'uint16', offset: 2, size: 2, value: 10 };
  expect(JSON.parse(hexink([...args, '--json']).stdout)).toEqual({
    template: 'test',
    fields: [{ name: 'h', type: 'struct', offset: 1, size: 3, fields: [kind, size] }],
  });
  expect(hexink([...args, '--get', 'h.size']).stdout).toBe('10\n');
  expect(hexink([...args, '--get', 'h.kind', '--raw']).stdout).toBe('2\n');
  expect(JSON.parse(hexink([...args, '--get', 'h.size', '--json']).stdout)).toEqual(size);
});

test('a pipe is recognised by its signature', () => {
  expect(hexink(['parse', '-', '--get', 'ISIZE'], { input: gzipSync('hello') }).stdout).toBe('5\n');
});

test('a truncated file is printed as far as it goes, with status 1', () => {
  const { status, stdout, stderr } = hexink(['parse', scratchFile(hex('020a')), '-t', templateFile(HEADER)]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/TWO \(2\)\n.* size .*!! it needs 2 bytes/);
  expect(stderr).toMatch(/^hexink: .*data.bin: h.size: it needs 2 bytes, but the data ends after 1\n$/);
});

test('a broken template is one line, with status 2', () => {
  const path = templateFile([{ name: 'x', type: 'flaot' }]);
  expect(hexink(['parse', path, '-t', path])).toMatchObject({
    status: 2,
    stderr: `hexink: ${path}:7: Data.Fields[0].type: unknown type "flaot"; did you mean "float"?\n`,
  });
});

test('names and strings are inert', () => {
  const file = scratchFile('\x1b[2J\u009b');
  const template = templateFile([{ name: 'a\x1b]0;x\x07', type: 'string', size: 6 }]);
  const outputs = [[], ['--json']].map((flags) => hexink(['parse', file, '-t', template, ...flags]).stdout);
  for (const output of [...outputs, batch(file, ['field-get'], ['-t', template]).stdout])
    expect(output).toMatch(/^[ -~\n]*\[2J[ -~\n]*$/);
});

test('an array of char has its text as its value', () => {
  const args = ['parse', scratchFile('RIFF'), '-t', templateFile([{ name: 'id', type: 'char', array: 4 }])];
  expect(hexink([...args, '--get', 'id']).stdout).toBe('RIFF\n');
  expect(JSON.parse(hexink([...args, '--json']).stdout).fields[0]).toMatchObject({ value: 'RIFF', size: 4 });
});

test('endless recursion is told in a short line', () => {
  const Fields = [{ name: 'next', type: 'Node' }];
  const definition = { ...definitionOf(Fields), CustomTypes: [{ TypeName: 'Node', Fields }] };
  const { status, stderr } = hexink(['parse', '-', '-t', scratchFile(JSON.stringify(definition))], {
    input: 'a',
  });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^.*next\.\.\.next.{1,120}\n$/)]);
});

test('a .ksy file is a template for parse, dump and scripts, with its imports from --import-path', () => {
  const folder = scratchFolder();
  scratchFile(
    'meta: { id: part }\nseq: [{ id: on, type: b1 }, { id: level, type: b7, valid: { max: 99 } }]',
    'part.ksy',
    folder,
  );
  const format = scratchFile(
    'meta: { id: main, imports: [/part] }\nseq: [{ id: parts, type: part, repeat: eos }]',
    'main.ksy',
  );
  const file = scratchFile(hex('85 7f'));
  const given = [file, '-t', format, '--import-path', folder];
  const part = { name: 'on', type: 'b1', offset: 0, size: 1, value: true };
  expect(JSON.parse(hexink(['parse', ...given, '--get', 'parts[0].on', '--json']).stdout)).toEqual(part);
  expect(hexink(['parse', ...given])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('parts[1].level: it should be at most 99'),
  });
  expect(hexink(['parse', file, '-t', format])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('main.ksy:1: meta.imports[0]: cannot find'),
  });
  expect(hexink([...given, '-b', '-e', 'field-set parts[1].level 9', '-e', 'save']).status).toBe(0);
  expect(hexink(['dump', ...given]).stdout).toContain('parts[1].level = 9');
});

test('a file that two templates recognise names both, and a path is taken from the one that has it', () => {
  const sample = (name: string) => readFileSync(`test/samples/templates/${name}.bin`);
  const file = scratchFile(Buffer.concat([sample('elf'), sample('zip')]));
  expect(JSON.parse(hexink(['parse', file, '--json']).stdout)).toMatchObject({
    template: 'elf',
    also: ['zip'],
  });
  expect(hexink(['parse', file]).stderr).toContain('is also recognised as zip');
  expect(hexink(['parse', file, '--get', 'end_of_central_directory.comment_length']).stdout).toBe('0\n');
  expect(hexink([file, '-b', '-e', 'template-list']).stdout.match(/^\S+(?=.*\(recognised\))/gm)).toEqual([
    'elf',
    'zip',
  ]);
});
