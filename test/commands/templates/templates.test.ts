import { mkdirSync, rmSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { templatesOf } from '../../../source/commands/templates/state.js';
import { templateFolder } from '../../../source/engine/templates/folder.js';
import { editorOn } from '../../support/editor.js';
import { hex, scratchFile } from '../../support/scratch.js';
import { definitionOf } from '../../support/templates.js';

async function editorWith(fields: object[], digits: string, offset = '') {
  const session = await editorOn(hex(digits));
  templatesOf(session.editor).library.add(definitionOf(fields));
  await session.run(`template-apply test ${offset}`);
  const ask = async (...lines: string[]) => {
    await session.run(...lines);
    return session.answers.at(-1).text;
  };
  return { ...session, ask };
}

const u8 = (name: string, more = {}) => ({ name, type: 'uint8', ...more });

describe('field-set', () => {
  const bits = [
    { name: 'low', width: 4 },
    { name: 'high', width: 4 },
  ];

  test.each([
    [{ type: 'int16', endianness: 'big' }, '0000', 'x -2', 'fffe', '-2'],
    [{ type: 'uint64' }, '00'.repeat(8), 'x 0xffffffffffffffff', 'ff'.repeat(8), '18446744073709551615'],
    [{ type: 'float' }, '00000000', 'x 1.5', '0000c03f', '1.5'],
    [{ type: 'bool' }, '00', 'x true', '01', 'true (1)'],
    [{ type: 'time32_t' }, '00000000', 'x 1970-01-02', '80510100', '1970-01-02T00:00:00Z'],
    [{ size: 1, enum: { 3: 'THREE' } }, '00', 'x three', '03', 'THREE (3)'],
    [{ size: 1, enum: { 3: 'THREE' } }, '00', 'x "THREE (3)"', '03', 'THREE (3)'],
    [{ size: 1, flags: { 1: 'R', 2: 'W' } }, '00', 'x "W | R|8"', '0b', 'R | W | 0x8 (11)'],
    [{ size: 1, bits }, '21', 'x.high 15', 'f1', '241'],
    [{ type: 'uleb128' }, '8001', 'x 5', '8500', '5'],
    [{ type: 'octal', size: 4 }, '30303000', 'x 0755', '37353500', '493'],
    [{ type: 'octal', size: 4 }, '30300020', 'x 9', '31310020', '9'],
    [{ type: 'string', size: 4 }, '61626364', 'x é', 'c3a90000', 'é'],
    [{ type: 'char', array: 3 }, '616263', 'x hi', '686900', 'hi'],
    [{ type: 'char', array: 3 }, '616263', 'x text:h\\x69', '686900', 'hi'],
    [{ type: 'string', size: 4, encoding: 'utf16be' }, '00000000', 'x text:é', '00e90000', 'é'],
    [{ type: 'time32_t' }, '00000000', 'x 86400', '80510100', '1970-01-02T00:00:00Z'],
    [{ size: 3 }, '000000', 'x "de ad be"', 'deadbe', 'deadbe'],
  ])('%j takes %s with %s', async (field, before, words, after, shown) => {
    const { ask, run, hex } = await editorWith([{ name: 'x', ...field }], before);
    expect([await ask(`field-set ${words}`, 'field-get x'), await hex()]).toEqual([shown, after]);
    await run('undo');
    expect(await hex()).toBe(before);
  });

  test.each([
    [{ type: 'uint8' }, 'x 256', '256 does not fit uint8 (0 to 255)'],
    [{ size: 1, bits }, 'x.low 16', 'does not fit 4 bits'],
    [{ size: 1, enum: { 3: 'THREE' } }, 'x thre', 'did you mean "THREE"?'],
    [{ size: 1, enum: { 3: 'THREE' } }, 'x "THREE (4)"', '"THREE" is not 4'],
    [{ type: 'uleb128' }, 'x 128', 'needs 2 bytes of LEB128'],
    [{ type: 'string', size: 2 }, 'x abc', 'the text takes 3 bytes, and x holds 2'],
    [{ type: 'string' }, 'x a', 'the text takes 1 byte, and x holds 2'],
    [{ size: 3 }, 'x 00', 'x holds 3 bytes, not 1'],
    [{ size: 8 }, 'x 1', 'cannot be set: it needs 8 bytes'],
    [{ Fields: [u8('y')] }, 'x 1', 'x has fields'],
    [{ type: 'float16' }, 'x 0x10', 'a float is decimal'],
    [{ value: 1 }, 'x 2', 'x is computed'],
    [{ size: 1 }, 'xx 1', 'has no field "xx"; did you mean "x"?'],
  ])('%j refuses %s', async (field, words, message) => {
    const { run, hex } = await editorWith([{ name: 'x', ...field }], '616200');
    await expect(run(`field-set ${words}`)).rejects.toThrow(message);
    expect(await hex()).toBe('616200');
  });
});

test('paths: by index, from the end, by label, by a unique name, and with odd names', async () => {
  const element = [u8('id'), u8('size')];
  const fields = [
    { name: 'list', array: 2, label: "'n' + id", Fields: element },
    { name: 's', Fields: [u8('a.b c'), u8('only')] },
  ];
  const { ask, run } = await editorWith(fields, '0102 0304 0506');
  for (const path of ['list[1].size', 'list[-1].size', 'list[n3].size', 'LIST[1].Size'])
    expect(await ask(`field-get ${path}`)).toBe('4');
  expect([await ask('field-get "s.a.b c"'), await ask('field-get only')]).toEqual(['5', '6']);
  await expect(run('field-set size 0')).rejects.toThrow('could be list[0].size or list[1].size');
  await expect(run('field-get list[2]')).rejects.toThrow('it has 2 elements');
});

test('the structure follows edits, and the template moves with its bytes', async () => {
  const { ask } = await editorWith([u8('n'), { name: 'gap', size: 'n' }, u8('last')], 'ff 01 0a 0b 0c', '1');
  expect(await ask('field-get last')).toBe('11');
  expect(await ask('goto 1', 'write 02', 'field-get last')).toBe('12');
  expect(await ask('goto 0', 'insert 0000', 'field-select last', 'where')).toBe('0x00000006');
  expect(await ask('undo', 'undo', 'field-get last')).toBe('11');
});

test('the latest template wins an overlap, and templates can be removed', async () => {
  const { ask, run, editor } = await editorWith([{ name: 'a', type: 'uint16' }], '01020304');
  templatesOf(editor).library.add({ ...definitionOf([u8('b')]), TemplateName: 'other' });
  expect(await ask('template-apply other 1', 'goto 1', 'field-get')).toBe('2');
  expect(await ask('field-get a')).toBe('513');
  expect(await ask('goto 3', 'template-apply-current', 'field-get b')).toBe('4');
  expect(await ask('goto 1', 'template-remove', 'field-get')).toBe('513');
  await run('template-unload other');
  await expect(run('field-get b')).rejects.toThrow('no field "b"');
  await run('template-remove-all');
  await expect(run('field-get a')).rejects.toThrow('no template recognises this file');
});

test('stepping from field to field', async () => {
  const { ask, run } = await editorWith(
    [{ name: 'a', size: 3 }, u8('far', { at: 7 }), u8('b')],
    '00'.repeat(9),
    '1',
  );
  const stops = [];
  for (const step of ['next', 'next', 'next', 'previous'])
    stops.push(Number(await ask(`field-${step}`, 'where')));
  expect(stops).toEqual([1, 4, 8, 4]);
  await expect(run('field-previous', 'field-previous')).rejects.toThrow('there is no previous field');
});

test.each([
  [{ jump: { anchor: 'dataStart' } }, 2],
  [{ jump: { anchor: 'DATAEND', direction: 'Backward', units: 'WORD' } }, 27],
  [{ jump: { anchor: 'here', units: 'dword' } }, 14],
  [{ jump: { anchor: 'structStart', units: 3 } }, 11],
  [{ jump: { anchor: '0x10', units: '2' } }, 20],
  [{ link: '$value * 5' }, 14],
])('following %j and coming back', async (link, target) => {
  const fields = [u8('pad'), { name: 's', Fields: [u8('first'), u8('to', link)] }];
  const { ask } = await editorWith(fields, '02'.repeat(32), '4');
  expect(Number(await ask('goto 6', 'field-follow', 'where'))).toBe(target);
  expect(Number(await ask('field-back', 'where'))).toBe(6);
});

test('checksums that cover one another are mended in order, or refused if they never settle', async () => {
  const sum = (name: string, from: number, to: number, more = {}) =>
    u8(name, { checksum: { algorithm: 'sum8', from, to, ...more } });
  const nested = await editorWith([sum('outer', 1, 4), sum('inner', 2, 4)], '0000 0102');
  await nested.run('fix-checksums');
  expect([nested.messages, await nested.hex()]).toEqual([['Fixed 2 checksums'], '06030102']);
  const circle = await editorWith(
    [sum('a', 1, 2, { result: '$sum + 1' }), sum('b', 0, 1, { result: '$sum + 1' })],
    '0000',
  );
  await expect(circle.run('fix-checksums')).rejects.toThrow('never settle');
  expect(await circle.hex()).toBe('0000');
});

test("the user's own templates are found by name and by signature, and a broken one is only a warning", async () => {
  mkdirSync(templateFolder(), { recursive: true });
  onTestFinished(() => rmSync(templateFolder(), { recursive: true }));
  scratchFile(
    JSON.stringify(definitionOf([u8('x')], { Signature: 'u8(0) == 0x2a' })),
    'mine.json',
    templateFolder(),
  );
  scratchFile('{', 'broken.json', templateFolder());
  const { run, answers, messages } = await editorOn(hex('2a07'));
  await run('field-get x', 'template-apply mine 1', 'field-get x');
  expect(answers.map(({ text }) => text)).toEqual(['42', '7']);
  expect(messages[0]).toContain('broken.json:1: not valid JSON');
});
