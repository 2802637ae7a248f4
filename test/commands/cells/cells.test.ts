import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CELL_KINDS, CellFormat } from '../../../source/engine/base/values/cell-format.js';
import { formatFloat, SINGLE } from '../../../source/engine/base/values/floats.js';
import { editorOn } from '../../support/editor.js';
import { hex } from '../../support/scratch.js';

const WORDS = ['set group 4', 'byte-order little'];
const DATA = '00112233445566778899';

async function after(lines: string[], data = DATA) {
  const session = await editorOn(hex(data));
  await session.run(...lines);
  return { ...session, view: session.editor.view };
}

describe('type', () => {
  test.each([
    [[...WORDS, 'type 20005000'], '00500020445566778899', 4n],
    [[...WORDS, 'type abc'], '0011c2ab445566778899', 0n],
    [[...WORDS, 'goto 5', 'type aabbcc'], '00112233bbaa667788cc', 8n],
    [[...WORDS, 'goto 8', 'type abcd'], '0011223344556677cdab', 10n],
    [[...WORDS, 'insert-mode', 'goto 5', 'type 123'], '0011223300003012445566778899', 4n],
    [[...WORDS, 'resize 4', 'goto end', 'type 08000101'], '0011223301010008', 8n],
    [[...WORDS, 'set width 6', 'goto 4', 'type aabb01020304'], '00112233bbaa04030201', 10n],
    [['set group 4', 'byte-order big', 'type 2000'], '20002233445566778899', 2n],
    [['cells binary', 'type 101001011'], 'a5912233445566778899', 1n],
    [['cells binary', 'set group 2', 'byte-order little', 'type 11110000'], '00f02233445566778899', 0n],
    [['cells octal', 'type "377 010"'], 'ff082233445566778899', 2n],
    [['cells decimal', 'type "255 0x10"'], 'ff102233445566778899', 2n],
    [['cells decimal', 'set group 2', 'goto 3', 'type 258'], '00110201445566778899', 4n],
    [['cells decimal', 'set group 2', 'byte-order big', 'type 258'], '01022233445566778899', 2n],
    [['cells decimal', 'set group 4', 'goto 8', 'type 65535'], '0011223344556677ffff', 10n],
    [['cells signed', 'set group 3', 'type -2'], 'feffff33445566778899', 3n],
    [['cells signed', 'insert-mode', 'set group 2', 'type "1 -1"'], `0100ffff${DATA}`, 4n],
    [['cells float', 'type 1.5'], '0000c03f445566778899', 4n],
    [['cells float', 'set group 2', 'byte-order big', 'type -inf'], 'fc002233445566778899', 2n],
    [['hex-pane off', 'type hi'], '68692233445566778899', 2n],
    [['pane text', 'text-pane off', 'type ab'], 'ab112233445566778899', 1n],
    [['cells binary', 'type 11111', 'cells hex', 'type 1'], '18112233445566778899', 0n],
  ])('%j', async (lines, wanted, caret) => {
    const session = await after(lines);
    expect([await session.hex(), session.view.caret]).toEqual([wanted, caret]);
  });

  test.each([
    [['cells decimal'], '1 256', '256 does not fit u8 (0 to 255)'],
    [['cells decimal'], '-1', '-1 does not fit u8'],
    [['cells signed'], '128', '128 does not fit i8 (-128 to 127)'],
    [['cells octal'], '400', '400 does not fit u8 (0 to 377 in octal)'],
    [['cells octal'], '8', 'is not octal'],
    [['cells binary'], '012', 'is not binary'],
    [['cells float'], '1e39', 'does not fit f32'],
    [['cells float', 'goto 8'], '1', 'this cell has 2 bytes, and a float needs 4'],
    [['cells decimal', 'set group 4', 'goto 8'], '65536', 'does not fit u16'],
    [['cells decimal', 'set group 4', 'goto 8'], '1 2', 'the last, which is 2 bytes short'],
    [[...WORDS, 'goto end'], '1', 'the last, which is 2 bytes short'],
  ])('after %j, %s is refused whole', async (lines, text, message) => {
    const session = await after(lines);
    await expect(session.run(`type "${text}"`)).rejects.toThrow(message);
    expect(session.view.document.modified).toBe(false);
  });

  test('what a cell shows, typed into it, gives its bytes, and one undo takes that back', async () => {
    const shape = [fc.constantFrom(...CELL_KINDS), fc.integer({ min: 1, max: 12 }), fc.boolean()] as const;
    await fc.assert(
      fc.asyncProperty(
        ...shape,
        fc.uint8Array({ minLength: 12, maxLength: 12 }),
        async (kind, group, big, all) => {
          const order = big ? 'big' : 'little';
          const format = new CellFormat(kind, group, order);
          const bytes = all.slice(0, format.size);
          const digits = [...(big ? bytes : bytes.toReversed())].map((byte) =>
            byte.toString(kind === 'hex' ? 16 : 2).padStart(format.digitsAByte, '0'),
          );
          const text = format.digitsAByte ? digits.join('') : format.numbersIn(bytes)(0, bytes.length);
          fc.pre(text !== 'nan');
          expect(text.length).toBeLessThanOrEqual(format.width);
          const blank = '5a'.repeat(format.size);
          const settings = [`cells ${kind}`, `set group ${group}`, `byte-order ${order}`];
          const session = await after([...settings, `type "${text}"`], blank);
          expect(await session.bytes()).toEqual(Buffer.from(bytes));
          await session.run('undo');
          expect(await session.hex()).toBe(blank);
        },
      ),
    );
  });
});

test('a single is shown with the fewest digits that read back', () => {
  fc.assert(
    fc.property(
      fc.oneof(
        fc.float({ noNaN: true }),
        fc.integer().map((n) => Math.fround(n / 1000)),
      ),
      (value) => {
        fc.pre(Number.isFinite(value) && !Number.isInteger(value));
        const spellings = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
        expect(formatFloat(value, SINGLE)).toBe(
          String(spellings.find((short) => Math.fround(short) === value)),
        );
      },
    ),
  );
});

describe('movement', () => {
  test.each([
    [[...WORDS, 'right'], 4n],
    [[...WORDS, 'right', 'right', 'right'], 8n],
    [[...WORDS, 'goto 6', 'left'], 4n],
    [[...WORDS, 'goto 6', 'right'], 8n],
    [[...WORDS, 'right', 'type abc', 'left'], 4n],
    [[...WORDS, 'row-end'], 8n],
    [[...WORDS, 'file-end', 'left'], 4n],
    [[...WORDS, 'pane text', 'right'], 1n],
    [['cells decimal', 'set group 4', 'goto 6', 'left'], 0n],
    [['cells binary', 'set group 4', 'right'], 1n],
  ])('%j', async (lines, caret) => expect((await after(lines)).view.caret).toBe(caret));

  test.each([[['right --select']], [['right', 'left --select']], [['select-mode', 'right']]])(
    '%j selects whole cells',
    async (lines) => expect(await (await after([...WORDS, ...lines, 'delete'])).hex()).toBe('8899'),
  );
});

test('a pane can be hidden, but never both, and the caret cannot enter it', async () => {
  const { run, editor } = await after(['text-pane']);
  await expect(run('hex-pane off')).rejects.toThrow('cannot both be off');
  await expect(run('set hex-pane off')).rejects.toThrow('cannot both be off');
  await expect(run('pane')).rejects.toThrow('the text pane is hidden');
  expect(editor.settings).toMatchObject({ hexPane: true, textPane: false });
  await run('follow on', 'remember off', 'text-pane on');
  expect(editor.settings).toMatchObject({ follow: true, remember: false, textPane: true });
});

test('toggle-bit flips one bit, stays, and is undone', async () => {
  const session = await after(['goto 1', 'toggle-bit 0', 'toggle-bit 7'], '0011');
  expect([await session.hex(), session.view.caret]).toEqual(['0090', 1n]);
  await session.run('undo');
  expect(await session.hex()).toBe('0010');
  await expect(session.run('toggle-bit 8')).rejects.toThrow('not between 0 and 7');
  await expect(session.run('goto end', 'toggle-bit 0')).rejects.toThrow('no byte');
});

describe('follow-pointer', () => {
  const IMAGE = '00500020 09000008 00bf00bf 0000000c';

  test('follows a reset vector under a base, names the Thumb address, and comes back', async () => {
    const { view, messages, run } = await after(['base 0x08000000', 'goto +4', 'follow-pointer'], IMAGE);
    expect(view.caret).toBe(9n);
    expect(messages.at(-1)).toMatch(/^Went to 0x0?8000009; .*Thumb.* 0x0?8000008$/);
    await run('jump-back');
    expect(view.caret).toBe(4n);
  });

  test.each([
    [['goto 12', 'follow-pointer u32be'], 12n],
    [['goto 4', 'follow-pointer u8'], 9n],
    [['goto 4', 'set group 2', 'byte-order little', 'follow-pointer'], 9n],
    [['goto 12', 'write 00000003', 'goto 12', 'byte-order big', 'follow-pointer'], 3n],
    [['base 4G', 'write u64:0x100000005', 'file-start', 'follow-pointer'], 5n],
  ])('%j', async (lines, caret) => expect((await after(lines, IMAGE)).view.caret).toBe(caret));

  test.each([
    [[], '', /u32le at 0x0+ holds 0x20005000, outside data .*base ADDRESS/],
    [['write 10', 'goto 0'], 'u8', /holds 0x0+10, outside/],
    [['goto 9'], 'i8', /holds -65, outside/],
    [['goto 14'], '', /passes the end/],
    [[], 'f32', /is a float/],
  ])('after %j, %s is refused', async (lines, type, message) => {
    const { run, view } = await after(lines, IMAGE);
    const { caret } = view;
    await expect(run(`follow-pointer ${type}`)).rejects.toThrow(message);
    expect(view.caret).toBe(caret);
  });
});
