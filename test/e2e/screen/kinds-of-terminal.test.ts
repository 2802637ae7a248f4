import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hexink, NODE, PROGRAM } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes } from '../../support/scratch.js';
import { ctrl, KEYS, startEditor, startInTerminal } from '../../support/terminal.js';

test("under kitty's protocol, chords work on a Russian layout and never type", async () => {
  const path = scratchFile('......');
  const editor = await startEditor([path]);
  expect(editor.raw()).toContain('\x1b[>5u');
  const [ctrlG, ctrlH, shiftBackspace, shiftEnter] = ['1087::103;5', '104;5', '127;2', '13;2'].map(
    (key) => `\x1b[${key}u`,
  );
  editor.press(KEYS.tab, '\x1b[98;33u', '\x1b[98;17u', '\x1b[98;9u', '\x1b[98;1:3u');
  editor.press(ctrlG, '5', '\x1b[91;5u', ctrlG, ctrl('u'), '299', ctrlH, shiftBackspace, shiftEnter, 'x');
  editor.press('\x1b[1099;5u', '\x1b[1081::113;133u');
  expect((await editor.exited()).exitCode).toBe(0);
  expect(readFileSync(path, 'utf8')).toBe('..x...');
});

test('an Esc that ends a packet closes the dialog', async () => {
  const { press, shows, hides } = await startEditor([scratchFile('......')]);
  press(ctrl('g'));
  await shows('Unit');
  press('1\x1b');
  await hides('Unit');
});

test.each(['dumb', 'unknown', 'vt52'])('TERM=%s is refused in one line', async (term) => {
  const run = startInTerminal('env', [`TERM=${term}`, NODE, PROGRAM, scratchFile('abc')]);
  expect((await run.exited()).exitCode).toBe(2);
  expect(run.raw()).toMatch(/^hexink: TERM[ -~]*hexink dump FILE\r\n$/);
});

test('with no TERM at all the editor starts', async () => {
  await startInTerminal('env', ['-u', 'TERM', NODE, PROGRAM, scratchFile('abc')]).shows('61 62 63');
});

const ANSI = String.raw`[\r\n\b -~]|\x1b\[(?:[\d;]*[CDHJK]|(?:[0147];?)*m)`;
const VT100 = String.raw`${ANSI}|\x1bM|\x1b\[(?:[\d;]*r|\?7[hl])`;

test.each([
  ['ansi-mono', ANSI],
  ['vt100', VT100],
  ['vt102', VT100],
  ['vt220', String.raw`${VT100}|\x1b\[\?25[hl]`],
])('TERM=%s gets only what it has, and the same picture', async (TERM, known) => {
  const path = scratchFile(seededBytes(4096));
  const editor = await startEditor([path], { env: { TERM, COLORTERM: TERM === 'vt102' ? 'truecolor' : '' } });
  const modern = await startEditor([path], { env: { LANG: 'C', NO_COLOR: '1' } });
  for (const [keys, sign] of [
    [KEYS.pageDown + KEYS.right, /0x\w+1\b/],
    [ctrl('g'), 'Unit'],
    [`800${KEYS.enter}`, '00000800'],
    [KEYS.down.repeat(14), '000008E0'],
  ] as const) {
    for (const { press, shows } of [editor, modern]) {
      press(keys);
      await shows(sign);
    }
    const picture = ({ lines }: typeof editor) =>
      lines()
        .slice(0, -1)
        .map((line) => line.trimEnd());
    await editor.until(() => expect(picture(editor)).toEqual(picture(modern)));
  }
  editor.press('vy');
  await editor.shows(`TERM=${TERM} has no clipboard`);
  editor.press(ctrl('q'));
  await editor.exited();
  expect(editor.raw().replace(new RegExp(known, 'g'), '')).toBe('');
});

test('hexink help gives the help, unless a file has that name', () => {
  const cwd = scratchFolder();
  expect(hexink(['help'], { cwd })).toMatchObject({ status: 0, stdout: hexink(['--help']).stdout });
  expect(hexink(['help', 'dump'], { cwd }).stdout).toBe(hexink(['dump', '--help']).stdout);
  scratchFile('abc', 'help', cwd);
  expect(hexink(['help'], { cwd }).stdout).toContain('61 62 63');
});
