import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFile } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

test('one packet of keys, sent before Ink has loaded, is edited and run in order', async () => {
  const path = scratchFile('.'.repeat(320));
  const { press, exited } = await startEditor([path]);
  const digits = '0123456789'.repeat(10);
  // Each digit is typed in front of an X, which is then stepped over and erased.
  const edits = [...digits].map((digit) => `X${KEYS.left}${digit}${KEYS.right}${KEYS.backspace}`);
  press(command('goto 10'), '41', ':ext:', ...edits, KEYS.home, 'write t', KEYS.enter, command('save-quit'));
  expect((await exited()).exitCode).toBe(0);
  expect(readFileSync(path, 'latin1')).toBe(`${'.'.repeat(10)}A${digits}`.padEnd(320, '.'));
});

test("the terminal's cursor stands where ink-text-input has its own", async () => {
  const { press, shows, until, emulator, cell } = await startEditor([scratchFile('abc')]);
  press(ctrl('g'), 'a世bc', KEYS.left, KEYS.left);
  await shows(/Go to +a世bc/);
  const screen = () => emulator.buffer.active;
  await until(() => expect(cell(screen().cursorX, screen().cursorY).getChars()).toBe('b'));
});
