import xterm from '@xterm/headless';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Canvas, Cells } from '../../../../source/ui/core/cells/canvas.js';
import { styleId, styleOf } from '../../../../source/ui/core/cells/style.js';
import { ScreenDiff } from '../../../../source/ui/core/terminal/screen-diff.js';

const [WIDTH, HEIGHT] = [24, 8];
const STYLES = [
  {},
  { foreground: 'red' },
  { background: 'blue', bold: true },
  { inverse: true },
  { underline: true },
].map(styleId);
const UTF8 = { colors: 16, utf8: true, isLinuxConsole: false, dialect: 'xterm' } as const;

test('a terminal that is sent the differences shows every frame exactly', async () => {
  const stroke = fc.tuple(
    fc.nat(WIDTH),
    fc.nat(HEIGHT),
    fc.string({ unit: fc.constantFrom(...'ab  é世界'), maxLength: 30, size: 'max' }),
    fc.constantFrom(...STYLES),
  );
  const frame = fc.tuple(fc.array(stroke), fc.integer({ min: -2, max: 2 }));
  await fc.assert(
    fc.asyncProperty(fc.array(frame, { minLength: 2 }), async (frames) => {
      const terminal = new xterm.Terminal({ cols: WIDTH, rows: HEIGHT, allowProposedApi: true });
      const diff = new ScreenDiff(UTF8);
      const cells = new Cells(WIDTH, HEIGHT);
      for (const [strokes, rows] of frames) {
        for (const array of [cells.codes, cells.styles])
          array.copyWithin(
            Math.max(1, 1 - rows) * WIDTH,
            Math.max(1, 1 + rows) * WIDTH,
            (HEIGHT - 2) * WIDTH,
          );
        for (const [x, y, text, style] of strokes) new Canvas(cells).text(x, y, text, style);
        const output = diff.update(cells, { x: 3, y: 2 }, { top: 1, bottom: HEIGHT - 1, rows });
        await new Promise<void>((resolve) => terminal.write(`\x1b[?7l${output}`, resolve));
        const screen = terminal.buffer.active;
        const shown = Array.from(cells.codes, (code, index) => {
          const cell = screen.getLine(Math.floor(index / WIDTH))!.getCell(index % WIDTH)!;
          const look = [
            cell.isInverse(),
            cell.isUnderline(),
            !cell.isBgDefault(),
            code > 32 && !cell.isFgDefault(),
          ];
          return code && `${cell.getChars() || ' '}${look.map(Boolean)}`;
        });
        const wanted = Array.from(cells.codes, (code, index) => {
          const { inverse, underline, background, foreground } = styleOf(cells.styles[index]);
          return (
            code &&
            `${String.fromCodePoint(code)}${[inverse, underline, background, code > 32 && foreground].map(Boolean)}`
          );
        });
        expect(shown).toEqual(wanted);
        expect([screen.cursorX, screen.cursorY]).toEqual([3, 2]);
      }
    }),
  );
});

test('an unchanged frame costs nothing, and no control code gets through', () => {
  const diff = new ScreenDiff({ ...UTF8, utf8: false });
  const cells = new Cells(40, 1);
  new Canvas(cells).text(0, 0, 'a\x1b]0;\x07\u202e│世b');
  expect(diff.update(cells, undefined)).toContain('a\\x1b]0;\\x07\\u{202e}|??b');
  expect(diff.update(cells, undefined)).toBe('');
});
