import { expect } from 'vitest';
import { compiled, output } from '../../support/executables.js';
import { batch } from '../../support/program.js';
import { testNeeding } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

testNeeding('gcc')('a function is found in the list of symbols, and made to return at once', async () => {
  const path = compiled('gcc');
  const terminal = await startEditor([path]);
  terminal.press(command('symbol-dialog'));
  await terminal.shows(/0x\w+ +16 +puts@plt/);
  terminal.press('EET gr');
  await terminal.shows(/ 1 symbol\b/);
  terminal.press(KEYS.enter, command('assemble-dialog'));
  await terminal.shows(/Assemble \S+ at 0x/);
  terminal.press(ctrl('u'), 'frob', KEYS.enter);
  await terminal.shows('cannot assemble');
  terminal.press(ctrl('u'), 'ret', KEYS.enter);
  await terminal.shows('Replaced 1 instruction');
  terminal.press(ctrl('s'));
  await terminal.until(() => expect(output(path)).toBe('end\n'));
});

testNeeding('gcc')('a script stops, with status 1, at a symbol that is not there', () => {
  const path = compiled('gcc');
  expect(batch(path, ['goto-symbol gret', 'assemble ret', 'save']).status).toBe(1);
  expect(output(path)).toBe('hello\nend\n');
  expect(batch(path, ['goto-symbol greet', 'assemble ret', 'save'])).toMatchObject({ status: 0, stdout: '' });
  expect(output(path)).toBe('end\n');
});
