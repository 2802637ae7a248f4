import { describe, expect, test } from 'vitest';
import { addStore } from '../../../source/commands/storage/open-document.js';
import { NegativeAnswer } from '../../../source/engine/base/errors.js';
import { bookmarksOf } from '../../../source/engine/bookmarks/state.js';
import { memoryStore } from '../../../source/engine/storage/stores/memory-store.js';
import { withHoles } from '../../engine/search/support.js';
import { editorOn } from '../../support/editor.js';
import { hex } from '../../support/scratch.js';

async function offsets(bytes: Uint8Array | string, ...lines: string[]) {
  const session = await editorOn(Buffer.from(bytes));
  await session.run(...lines).catch((error) => {
    if (!(error instanceof NegativeAnswer)) throw error;
  });
  return session.answers.map(({ data }) => Number(data.offset));
}

async function edited(bytes: string, ...lines: string[]) {
  const session = await editorOn(Buffer.from(bytes));
  await session.run(...lines);
  return String(await session.bytes());
}

describe('faults that other editors had', () => {
  test('a hit right after a false start is found', async () => {
    expect(await offsets(hex('11 11 22 33'), 'find 1122', 'find 2233')).toEqual([1, 2]);
  });

  test('overlapping hits are all listed', async () => {
    expect(await offsets('AAAA', 'find-all 4141')).toEqual([0, 1, 2]);
  });

  test('a regex matches raw bytes above 0x7F', async () => {
    expect(await offsets(hex('c3 bf ff fe 80'), 'find-all regex:\\xff[\\x80-\\xfe]+')).toEqual([2]);
  });

  test('?? in a replacement keeps that byte', async () => {
    expect(await edited('a1b a2b', 'replace-all 61??62 78??79')).toBe('x1y x2y');
  });
});

describe('patterns', () => {
  test.each<[string, Uint8Array | string, number[]]>([
    ['"4? ?2"', hex('41 12 51 12 4f f2'), [0, 4]],
    ['0x41,0x??', 'AxA', [0]],
    ['text:a?c', 'abc a?c', [4]],
    ['text:a?c --wildcard ?', 'abc a?c', [0, 4]],
    ['text:a\\x3fc --wildcard ?', 'abc a?c', [4]],
    ['utf16le:a*C --wildcard * --ignore-case', Buffer.from('xAяc', 'utf16le'), [2]],
    ['text:@[z --ignore-case', '`{z @[Z', [4]],
    ['text:пр --ignore-case', 'ПР пР Па пр', [0, 5, 15]],
    ['text:р --ignore-case --invert --step 2', 'рРаѠ', [4, 6]],
    ['cp1251:я --ignore-case', hex('ff df bf'), [0, 1]],
    ['61 --ignore-case', 'aA', [0]],
    ['u16be:0x100..=0x102', hex('0100 0102 0103'), [0, 2]],
    ['u8:254..256', hex('fd fe ff'), [1, 2]],
    ['i8:-1..1', hex('fe ff 00 01'), [1, 2]],
    ['f32:0..=0.1 --step 4', new Uint8Array(Float32Array.of(-0, 0.1, 0.2, NaN, -1).buffer), [0, 4]],
    ['f64:-1..0 --step 8', new Uint8Array(Float64Array.of(-1, -0, 0, -5e-324).buffer), [0, 24]],
    ['filetime:2024-01-01..2024-02-01', hex('00 00 e0 30 05 3d 54 da 01'), [1]],
    ['regex:a.b', 'a\nb', [0]],
    ['regex:\\xc0 --ignore-case', hex('e0 c0'), [1]],
    ['regex:[^a]\\x62 --ignore-case', 'Ab xB', [3]],
    ['regex:(?<Q>a)\\k<Q> --ignore-case', 'ab aA', [3]],
    ['regex:\\s', hex('a0 20 85 0b'), [1, 3]],
    ['regex:[\\S]', hex('a0 20'), [0]],
    ['regex:é+', 'aéé é', [1, 6]],
    ['regex:a{2,3}', 'aaaaa', [0, 3]],
    ['regex:x*', 'axa', [1]],
    ['00 --invert', hex('00 00 07 00'), [2]],
    ['41 --range 1.. --step 2', 'AAAAA', [1, 3]],
    ['41 --backward --limit 2', 'AAAA', [3, 2]],
  ])('%s', async (words, bytes, expected) => {
    expect(await offsets(bytes, `find-all ${words}`)).toEqual(expected);
  });

  test.each([
    ['find ""', 'the pattern is empty'],
    ['find text:', 'the pattern is empty'],
    ['find 4', 'odd number'],
    ['find hello', 'for text write text:'],
    ['find u8:1..=256', '256 does not fit u8'],
    ['find u8:5..5', 'holds no value'],
    ['find f32:nan..=1', 'holds no value'],
    ['find regex:(a', 'unterminated group'],
    ['find regex:[é]', 'write \\xNN'],
    ['find regex:\\u0100', 'write \\xNN'],
    ['find 41 --step 0', '--step'],
    ['find text:a --wildcard ab', 'not one character'],
    ['find 41 --selection --range all', 'exclude each other'],
    ['replace-all 41 4', 'odd number'],
    ['replace-all 41 "" --overwrite', 'the data is empty'],
  ])('%s is refused before it runs', async (line, cause) => {
    const { editor } = await editorOn(hex('41'));
    expect(() => editor.commands.parse(line)).toThrow(cause);
  });
});

describe('finding', () => {
  test('a script steps through overlapping hits both ways, and does not wrap', async () => {
    const lines = [
      'find 4141',
      'find-next',
      'find-next',
      'find-previous',
      'find-next',
      'find-next',
      'find 78',
    ];
    expect(await offsets('xAAAxAA', ...lines)).toEqual([1, 2, 5, 2, 5]);
    expect(await offsets('AxA', 'goto 1', 'find 41 --backward', 'find-previous', 'find 78')).toEqual([0]);
  });

  test('it sees unsaved edits, and goes on after the hit was moved or deleted', async () => {
    expect(await offsets('xAB', 'write 41', 'goto 0', 'find 4141')).toEqual([0]);
    expect(await offsets('AxA', 'find 41', 'insert 0000', 'find-next')).toEqual([0, 4]);
    expect(await offsets('xAAx', 'find 41', 'delete', 'find-next')).toEqual([1, 1]);
  });

  test('the hit is selected', async () => {
    expect(await edited('a123b', 'find regex:\\d+', 'delete')).toBe('ab');
  });

  test('a search within the selection keeps it, and stays inside each row of a rectangle', async () => {
    const block = 'select-block 1 2 3 --stride 4';
    const bytes = 'A'.repeat(16);
    expect(await offsets(bytes, block, 'find-all 4141 --selection --backward')).toEqual([9, 5, 1]);
    expect(
      await offsets(bytes, block, 'find 4141 --selection', 'find-next', 'find-next', 'find-next'),
    ).toEqual([1, 5, 9]);
    expect(await edited('abcde', 'select 1..4', 'find 63 --selection', 'delete')).toBe('ae');
  });

  test('the hits can be bookmarked', async () => {
    const session = await editorOn(Buffer.from('xAxA'));
    await session.run('bookmark-hits text:A');
    expect([...bookmarksOf(session.editor.view.document).index.all()]).toMatchObject([
      { spans: [{ start: 1n, end: 2n }], description: 'text:A' },
      { spans: [{ start: 3n, end: 4n }] },
    ]);
  });

  test('hits are addresses, and none spans a leap in them', async () => {
    const session = await editorOn(hex(''));
    const addresses = {
      toAddress: (offset: bigint) => offset + (offset < 3n ? 0x1000n : 0x2000n - 3n),
      toOffset: () => undefined,
    };
    await addStore(session.editor, { ...memoryStore('memory', Buffer.from('AAAAA')), addresses });
    await session.run('find-all 4141');
    expect(session.answers.map(({ text }) => text)).toEqual(['0x00001000', '0x00001001', '0x00002000']);
  });

  test('expect names what it found instead', async () => {
    const session = await editorOn(hex('7f 45 4c'));
    await session.run('expect 7f4?', 'goto 1', 'expect regex:EL$', 'expect 00 --invert');
    await expect(session.run('expect 4c')).rejects.toThrow('expected "4c" at 0x00000001, found 45');
    await expect(session.run('expect 454c??')).rejects.toThrow('found 45 4c and then the end');
    await expect(session.run('expect regex:L')).rejects.toBeInstanceOf(NegativeAnswer);
  });

  test('unreadable bytes do not match zeros, and the user is told', async () => {
    const session = await editorOn(hex(''));
    await addStore(session.editor, { name: 'disk', source: withHoles(hex('01 00 00 00'), [[1, 3]]) });
    await session.run('find-all 00');
    expect(session.answers.map(({ text }) => text)).toEqual(['0x00000003']);
    expect(session.messages).toEqual(['skipped 2 unreadable bytes, as at 0x00000001: bad sector']);
  });
});

describe('replacing', () => {
  test.each([
    ['aaaaa', 'replace-all text:aa text:X', 'XXa'],
    ['aaaaa', 'replace-all text:aa text:X --backward', 'aXX'],
    ['a.a', 'replace-all text:a text:aa', 'aa.aa'],
    ['a.a.a', 'replace-all text:a text:XY --limit 2', 'XY.XY.a'],
    ['a.a.a', 'replace-all text:a text:X --range 1..4', 'a.X.a'],
    ['abc abc', 'replace-all text:abc text:X --overwrite', 'Xbc Xbc'],
    ['a...a', 'replace-all text:a 58??5a --overwrite', 'X.Z.X'],
    ['ab', 'replace-all 6? 4?', 'AB'],
    ['a1b22c', 'replace-all regex:\\d+ text:## --backward', 'a##b##c'],
  ])('%s: %s', async (before, line, after) => {
    expect(await edited(before, 'goto 2', line)).toBe(after);
  });

  test('replace takes one hit after another, and not its own result', async () => {
    const line = 'replace text:a text:aa';
    expect(await edited('a.a.a', line, line)).toBe('aa.aa.a');
    expect(await edited('a.a.a', 'select 1..', `${line} --selection`, `${line} --selection`)).toBe('a.aa.aa');
    expect(await offsets('aa', 'replace text:a text:XY', 'find-next')).toEqual([2]);
  });

  test('a refusal leaves the data as it was', async () => {
    const session = await editorOn(hex('41 42'));
    await expect(session.run('replace-all 43 44')).rejects.toBeInstanceOf(NegativeAnswer);
    await expect(session.run('replace-all 41 00??')).rejects.toThrow('past the end of a hit');
    session.editor.view.document.window = { start: 0n, end: 2n };
    await expect(session.run('replace-all 41 0000')).rejects.toThrow('use --overwrite');
    expect(session.editor.view.document.modified).toBe(false);
  });
});

test.each([
  ['f32', ['7f800000', 'ff800000', '7f7fffff'], ['7fc00000', 'ffc00000', '7f800001', 'ffffffff']],
  [
    'f64',
    ['7ff0000000000000', 'fff0000000000000', '7fefffffffffffff'],
    ['7ff8000000000000', 'fff8000000000000', '7ff0000000000001', 'ffffffffffffffff'],
  ],
])('%s:nan is every NaN, and no infinity', async (type, numbers, nans) => {
  for (const order of ['be', 'le']) {
    const values = [...numbers, ...nans].map((digits) => Buffer.from(digits, 'hex'));
    if (order === 'le') values.forEach((value) => value.reverse());
    const [pattern, size] = [`${type}${order}:NaN`, values[0].length];
    const { run, bytes } = await editorOn(Buffer.concat(values));
    await expect(run(`expect ${pattern}`)).rejects.toThrow('expected');
    await run(`goto ${5 * size}`, `expect ${pattern}`, `replace-all ${pattern} ${type}:0 --step ${size}`);
    expect(await bytes()).toEqual(Buffer.concat(values.slice(0, 3), 7 * size));
  }
});

test('the two zeros are told apart, but a range takes both', async () => {
  for (const [pattern, left] of [
    ['0', '0101010180000000'],
    ['-0', '0000000001010101'],
    ['0..=0', '0101010101010101'],
  ]) {
    const { run, hex } = await editorOn(Buffer.from('0000000080000000', 'hex'));
    await run(`replace-all f32be:${pattern} 01010101 --step 4`);
    expect(await hex()).toBe(left);
  }
});
