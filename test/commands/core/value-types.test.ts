// Every name of every value type, in every place that takes one.
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../../source/commands/all-commands.js';
import { completeCommandLine } from '../../../source/commands/core/completion.js';
import { parseData, typeOfPrefix } from '../../../source/commands/core/grammar/data.js';
import { quoteWord } from '../../../source/commands/core/grammar/words.js';
import { findCodePage } from '../../../source/engine/base/text/code-page.js';
import { NUMBER_TYPES, numberType } from '../../../source/engine/base/values/number-types.js';
import { namesAndAliases, typeNamed } from '../../../source/engine/base/values/type-names.js';
import { VALUE_TYPES } from '../../../source/engine/base/values/value-types.js';
import { operationWithValue } from '../../../source/engine/modify/operation.js';
import { Operate, reviveTransform } from '../../../source/engine/modify/transform.js';
import { naiveOperation } from '../../engine/modify/naive.js';
import { editorOn } from '../../support/editor.js';
import { hex, scratchFile, seededBytes } from '../../support/scratch.js';
import { definitionOf, report, treeOf } from '../../support/templates.js';

const dataOf = (text: string) => Buffer.from(parseData(text).bytes());
const PADDING = hex('ee ee ee');

const withTemplate = (field: object) =>
  `template-load ${scratchFile(JSON.stringify(definitionOf([field])), 'test.json')}`;

describe.each(VALUE_TYPES)('$name', (type) => {
  const { example } = type;
  const spellings = namesAndAliases([type]).flatMap((name) => [
    [name, ''],
    [`${name}le`, 'le'],
    [`${name.toUpperCase()}BE`, 'be'],
  ]);
  const bytesIn = (order: string) => dataOf(`${type.name}${order}:${example}`);

  test.each(spellings)('%s is DATA, a pattern and a type to inspect', async (name, order) => {
    const bytes = bytesIn(order);
    expect(dataOf(`${name}:${example}`)).toEqual(bytes);
    const { run, answers, editor, bytes: content } = await editorOn(Buffer.concat([PADDING, bytes, PADDING]));
    await run(`find "${name}:${example}"`);
    expect(editor.view.caret).toBe(3n);
    await run(`inspect "${name}"`);
    expect(answers.at(-1).text.toLowerCase()).toContain(example.toLowerCase());
    await run('select-all', 'fill 00', 'goto 3', `inspect-set "${name}" ${example}`);
    expect((await content()).subarray(3, -3)).toEqual(bytes);
  });

  test.each(spellings.filter(([name]) => !/^char/i.test(name)))(
    '%s is a template type',
    async (name, order) => {
      const bytes = bytesIn(order);
      const fields = [
        { name: 'x', type: name },
        { name: 'next', type: 'u8' },
      ];
      const { all } = await report(treeOf(fields, Buffer.concat([bytes, PADDING])));
      expect(all.x).toMatchObject({ type: name, size: bytes.length });
      expect([String(all.x.value), all.next.value]).toEqual([example, 0xee]);
    },
  );

  test('a field of it can be set', async () => {
    const bytes = bytesIn('be');
    const old = type.kind === 'leb128' ? hex('8000') : new Uint8Array(bytes.length);
    const { run, bytes: content } = await editorOn(old);
    await run(
      withTemplate({ name: 'x', type: `${type.name}be` }),
      'template-apply test',
      `field-set x ${example}`,
    );
    expect(await content()).toEqual(bytes);
  });

  if (NUMBER_TYPES.includes(type)) {
    test.each(spellings)('%s serves op and ranges', async (name, order) => {
      const { run, messages, editor, bytes } = await editorOn(dataOf(`${name}:5`));
      await run('select-all', `op add 2 --type "${name}"`);
      expect(await bytes()).toEqual(dataOf(`${type.name}${order}:7`));
      expect(messages.at(-1)).toMatch(new RegExp(` as ${type.name}${order}$`));
      await run('goto 0', `insert "${name}:9"`, 'goto 0', `find "${name}:6..8" --step ${type.size}`);
      expect(editor.view.caret).toBe(BigInt(type.size));
      await expect(run('goto 0', `find "${name}:6..7" --step ${type.size}`)).rejects.toThrow(/not found/i);
    });

    test('an operation comes back from its recipe, and keeps to whole elements across blocks', () => {
      const one = type.kind === 'float' ? 1 : 1n;
      const recipe = new Operate(
        operationWithValue('add', numberType(`${namesAndAliases([type]).at(-1)}be`), one),
      ).recipe();
      expect(recipe.settings.type).toBe(`${type.name}be`);
      // Below 0x40 no byte makes a NaN, whose bits are the processor's choice.
      const bytes = Buffer.from(
        seededBytes(Math.ceil(40_000 / type.size) * type.size, 1).map((byte) => byte & 0x3f),
      );
      const expected = Buffer.from(bytes);
      naiveOperation(expected, 'add', `${type.name}be`, one);
      reviveTransform(recipe).apply(bytes, 0n, BigInt(bytes.length));
      expect(bytes.equals(expected)).toBe(true);
    });
  } else {
    test('op refuses it', () => {
      expect(() => COMMANDS.parse(`op add 1 --type ${type.name}`)).toThrow(
        `${type.name} is not an integer or a float`,
      );
    });
  }

  if (type.counter) {
    test('a range of dates finds it', async () => {
      const { run, editor } = await editorOn(Buffer.concat([PADDING, bytesIn('be')]));
      await run(`find ${type.name}be:2024-01-31..2024-02-01`);
      expect(editor.view.caret).toBe(3n);
      await expect(run('goto 0', `find ${type.name}be:2024-01-31..${example}`)).rejects.toThrow(/not found/i);
    });
  } else if (!NUMBER_TYPES.includes(type) && typeOfPrefix(type.name)) {
    test('a range is refused', () => {
      expect(() => COMMANDS.parse(`find ${type.name}:${example}..${example}`)).toThrow(
        `${type.name} has no ranges`,
      );
    });
  }

  test.each(namesAndAliases([type]).filter((name) => !name.includes(' ')))('%s is completed', (name) => {
    const starts = [
      'inspect ',
      'write ',
      'find ',
      ...(NUMBER_TYPES.includes(type) ? ['op not --type '] : []),
    ];
    for (const start of starts) {
      const lines = completeCommandLine(start + name, COMMANDS).map((line) => line.slice(0, -1));
      expect(lines).toContain(start + quoteWord(name));
    }
  });
});

test('no two types share a name, and only characters share one with a code page', () => {
  for (const type of VALUE_TYPES) {
    for (const name of namesAndAliases([type])) {
      expect(typeNamed(name)).toEqual({ type });
      if (type.kind !== 'character') expect(findCodePage(name), name).toBeUndefined();
    }
  }
});

test('the names of earlier releases stay', () => {
  const names = {
    u8: 'uint8 byte bool unsigned_char',
    i8: 'int8',
    u16: 'uint16 WORD unsigned_short',
    i16: 'int16 short',
    u24: 'uint24',
    i24: 'int24',
    u32: 'uint32 DWORD unsigned_int unsigned_long',
    i32: 'int32 int long',
    u64: 'uint64 QWORD unsigned_long_long',
    i64: 'int64 long_long',
    bits: 'binary',
    f16: 'float16 half',
    f32: 'float32 float',
    f64: 'float64 double',
    uleb128: 'leb128',
    sleb128: 'ileb128',
    ascii: 'char',
    time32: 'time32_t',
    time64: 'time64_t',
    'java-time': 'java',
    'ole-time': 'ole',
    'dos-time': 'DOSTIME dos msdos msdostime',
    dttm: 'msdttm',
    guid: 'uuid',
    'guid-time': 'uuidtime',
  };
  for (const [name, aliases] of Object.entries(names))
    for (const alias of aliases.split(' ')) expect(typeNamed(alias).type.name).toBe(name);
});

test("a search for a GUID's time ignores the rest of the GUID", async () => {
  const { run, editor } = await editorOn(
    Buffer.concat([PADDING, dataOf('guid:c12a7328-f81f-11d2-ba4b-00a0c93ec93b')]),
  );
  await run('find guid-time:1999-04-21T19:24:01.5625Z');
  expect(editor.view.caret).toBe(3n);
});

describe('in a template', () => {
  const valuesOf = async (fields, digits, root = {}) =>
    (await report(treeOf(fields, hex(digits), root))).values;

  test('char is a signed number, and arrays of char and of ascii are text', async () => {
    const fields = [
      { name: 'a', type: 'char' },
      { name: 'b', type: 'CHAR' },
      { name: 'c', type: 'char', array: 2 },
      { name: 'd', type: 'ascii', array: 2 },
    ];
    expect(await valuesOf(fields, 'ff ff 6869 796f')).toMatchObject({ a: -1, b: -1, c: 'hi', d: 'yo' });
  });

  test.each(['u16', 'guid', 'u16be'])('a custom type named %s wins', async (TypeName) => {
    const root = { CustomTypes: [{ TypeName, Fields: [{ name: 'own', size: 1 }] }] };
    expect(await valuesOf([{ name: 'x', type: TypeName }], '07', root)).toEqual({ 'x.own': 7 });
  });

  test('the byte order in a name wins over the one around it, in arrays and bit fields too', async () => {
    const Fields = [
      { name: 'a', type: 'u16le', array: 1 },
      { name: 'b', type: 'u16' },
      { name: 'c', type: 'u16le', bits: [{ name: 'low', width: 8 }] },
    ];
    const values = await valuesOf([{ name: 's', endianness: 'big', Fields }], '0100 0100 0100');
    expect(values).toMatchObject({ 's.a[0]': 1, 's.b': 256, 's.c.low': 1 });
    expect(() => treeOf([{ name: 'x', type: 'u16le', endianness: 'big' }], hex('00'))).toThrow(
      'byte order in its name',
    );
  });

  test('a character takes the bytes that it needs, and broken or cut ones are a problem', async () => {
    const fields = [
      { name: 'x', type: 'utf8' },
      { name: 'same', value: "x == '€'" },
    ];
    expect(await valuesOf(fields, 'e282ac')).toEqual({ x: '€', same: 1 });
    expect((await report(treeOf(fields, hex('e24141')))).all.x.error).toBe('not a character');
    expect((await report(treeOf(fields, hex('e282')))).all.x.error).toContain('the data ends');
  });

  test('every integer type is a function', async () => {
    expect(await valuesOf([{ name: 'x', value: 'i24be(0) + u24le(0) + i8(0)' }], 'ff0000')).toEqual({
      x: -65536 + 255 - 1,
    });
  });
});
