import { appendFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFile } from '../../support/scratch.js';
import { command, KEYS, startEditor } from '../../support/terminal.js';

test('follow keeps the end of a growing file in sight, and waits for a selection', async () => {
  const file = scratchFile(`${'.'.repeat(4096)}first`);
  const editor = await startEditor([file]);
  editor.press(command('follow on'));
  await editor.shows('first');
  appendFileSync(file, `${'.'.repeat(4091)}second`);
  await editor.shows('second');
  expect(editor.text()).not.toContain('another program');

  editor.press('v');
  await editor.shows('follow paused');
  appendFileSync(file, `${'.'.repeat(4090)}third`);
  editor.press(KEYS.esc);
  await editor.shows('third');

  editor.press(command('follow off'), '<');
  await editor.hides('third');
  appendFileSync(file, 'fourth');
  await editor.shows('reloaded');
  expect(editor.text()).not.toContain('fourth');
});
