// Edits of a HEX file with gaps, against a twin in which a gap is `undefined`.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { dataChunks } from '../../../source/engine/convert/image.js';
import { OPERATION_NAMES, takesValue } from '../../../source/engine/modify/operation.js';
import { editorOn } from '../../support/editor.js';
import { scratchFile, seededBytes } from '../../support/scratch.js';

type Cells = (number | undefined)[];

function record(address: number, byte: number) {
  const bytes = Buffer.of(1, address >> 8, address, 0, byte);
  return `:${Buffer.of(...bytes, -bytes.reduce((sum, next) => sum + next)).toString('hex')}\n`;
}

async function cellsOf({ editor }) {
  const { content } = editor.view.document;
  const cells: Cells = new Array(Number(content.size)).fill(undefined);
  for await (const [offset, bytes] of dataChunks(content, new Job()))
    bytes.forEach((byte, index) => (cells[Number(offset) + index] = byte));
  return cells;
}

async function open(cells: Cells) {
  const text = cells.map((byte, address) => (byte === undefined ? '' : record(address, byte))).join('');
  const path = scratchFile(`${text}:00000001FF\n`, 'app.hex');
  const session = await editorOn(path);
  /** What the file holds after these commands and a save. */
  const after = async (...lines: string[]) => {
    await session.run(...lines, 'save');
    return cellsOf(await editorOn(path));
  };
  return { ...session, after };
}

/** A dot is a gap, and a digit a byte. */
const cellsFrom = (picture: string): Cells => [...picture].map((cell) => (cell === '.' ? undefined : +cell));

test('an element that touches a gap stays as it is, with a warning', async () => {
  const { after, messages } = await open(cellsFrom('123456............123456'));
  expect(await after('select-all', 'op swap --type u32')).toEqual(cellsFrom('432156............126543'));
  expect(messages[0]).toBe('4 bytes left unchanged: an element that touches a gap stays as it is');
});

test('any operations, on spans and rectangles, change the whole elements and nothing else', async () => {
  const SIZE = 900;
  const gaps = fc.array(fc.tuple(fc.integer({ min: 1, max: SIZE - 41 }), fc.integer({ min: 1, max: 40 })));
  const step = fc.record({
    name: fc.constantFrom(...OPERATION_NAMES),
    size: fc.constantFrom(1, 2, 4, 8),
    start: fc.nat(20),
    shape: fc.constantFrom([870, 1, 870], [9, 5, 11], [9, 70, 11], [8, 70, 8]),
  });
  const property = fc.asyncProperty(
    gaps,
    fc.array(step, { minLength: 1, maxLength: 3 }),
    async (holes, steps) => {
      const cells: Cells = [...seededBytes(SIZE)];
      for (const [start, length] of holes) cells.fill(undefined, start, start + length);
      const { run, after } = await open(cells);
      for (const { name, size, start, shape } of steps) {
        const [columns, rows, stride] = shape;
        const lines = [
          `select-block ${start} ${columns} ${rows} --stride ${stride}`,
          `op ${name} ${takesValue(name) ? 3 : ''} --type u${size * 8}`,
        ];
        const plain = await editorOn(Uint8Array.from(cells, (byte) => byte ?? 0));
        await plain.run(...lines);
        const changed = await plain.bytes();
        for (let row = start; row < start + rows * stride; row += stride) {
          for (let at = row; at + size <= row + columns; at += size)
            if (!cells.slice(at, at + size).includes(undefined))
              cells.splice(at, size, ...changed.subarray(at, at + size));
        }
        await run(...lines);
      }
      expect(await after()).toEqual(cells);
    },
  );
  await fc.assert(property, { numRuns: 25 });
});

test.each([3, 70])('a fill of %i rows puts data into the gaps of its columns alone', async (rows) => {
  const { after } = await open(cellsFrom(`1${'...'.repeat(rows)}1`));
  expect(await after(`select-block 1 2 ${rows} --stride 3`, 'fill 07')).toEqual(
    cellsFrom(`1${'77.'.repeat(rows)}1`),
  );
});

test.each([
  ['a span', 'select 0:4', '12789'],
  ['a rectangle', 'select-block 0 2 2 --stride 3', '12739'],
])('a paste of %s changes nothing where the copy has a gap', async (_, select, pasted) => {
  const { after, messages } = await open(cellsFrom('12..345656789'));
  expect(await after(select, 'copy', 'select-none', 'goto 8', 'paste')).toEqual(
    cellsFrom(`12..3456${pasted}`),
  );
  expect(messages[0]).toContain('where the copy has a gap');
});

test.each([2, 300])('%i replacements keep the gaps between them, and may run into one', async (count) => {
  const picture = (unit: string) => cellsFrom(`${unit.repeat(count)}9`);
  const { after, run } = await open(picture('12..'));
  expect(await after('replace-all 01 ?3')).toEqual(picture('32..'));
  await expect(run('replace-all 02 04?5 --overwrite')).rejects.toThrow('lies in a gap');
  expect(await after('replace-all 02 0405 --overwrite')).toEqual(picture('345.'));
  expect(await after('replace-all 04 ?10203 --overwrite')).toEqual(picture('3123'));
});

test('replacements that keep the size in all may not move the records between them', async () => {
  const { run } = await open(cellsFrom('1..2..111'));
  await expect(run('replace-all regex:\\x01+ 0707')).rejects.toThrow('would move the records');
});

test('a value that is set across the edge of a gap adds its bytes, and loses none', async () => {
  const { after } = await open(cellsFrom('12....34'));
  expect(await after('goto 1', 'inspect-set u16 0x0605')).toEqual(cellsFrom('156...34'));
});
