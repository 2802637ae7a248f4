import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { batch } from '../../support/program.js';
import { privateState } from '../../support/safety.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const text = (path: string) => fs.readFileSync(path, 'latin1');

test('a hang-up right after a key loses nothing, and the next editor offers the edits', async () => {
  const stateFiles = privateState();
  const path = scratchFile('abcdef');
  const first = await startEditor([path]);
  first.press('5859');
  await first.shows('XYcdef');
  // Closing the other end of the terminal is what a dropped connection does.
  (first.pty as unknown as { destroy(): void }).destroy();
  await first.exited();
  expect(text(path)).toBe('abcdef');

  const second = await startEditor([path]);
  await second.shows('Recover');
  second.press(KEYS.enter);
  await second.shows('XYcdef');
  second.press(ctrl('s'), ctrl('q'));
  expect((await second.exited()).exitCode).toBe(0);
  expect([text(path), stateFiles()]).toEqual(['XYcdef', []]);
});

test('a hang-up right after the file is deleted loses nothing', async () => {
  privateState();
  const path = scratchFile('abcdef');
  const editor = await startEditor([path]);
  editor.press('5859');
  await editor.shows('XYcdef');
  fs.unlinkSync(path);
  editor.pty.kill('SIGHUP');
  await editor.exited();
  expect([batch(path, ['save'], ['--recover']).status, text(path)]).toEqual([0, 'XYcdef']);
});

test('after kill -9 a script takes the edits back', async () => {
  const stateFiles = privateState();
  const path = scratchFile('abcdef');
  const editor = await startEditor([path]);
  editor.press(command('insert text:hello'));
  await editor.until(() => expect(stateFiles().map(text).join()).toContain('hello'));
  editor.pty.kill('SIGKILL');
  await editor.exited();
  expect(batch(path, ['save']).status).toBe(2);
  expect(batch(path, ['save'], ['--recover']).status).toBe(0);
  expect([text(path), stateFiles()]).toEqual(['helloabcdef', []]);
});

test("a save over another program's change asks first", async () => {
  privateState();
  const path = scratchFile('abcdef');
  const editor = await startEditor([path]);
  editor.press('58');
  await editor.shows('Xbcdef');
  fs.renameSync(scratchFile('theirs'), path);
  await editor.shows('replaced on disk');
  editor.press(ctrl('s'));
  await editor.shows('Overwrite');
  editor.press(KEYS.enter);
  await editor.hides('Overwrite');
  expect(text(path)).toBe('theirs');
  editor.press(ctrl('s'), KEYS.right, KEYS.enter);
  await editor.shows('Saved');
  expect(text(path)).toBe('Xbcdef');
});

test('a tab with no file is recovered too, and its save asks for a name and before replacing', async () => {
  privateState();
  const cwd = scratchFolder();
  const path = scratchFile('old', 'out.bin', cwd);
  const first = await startEditor([], { cwd });
  first.press('4142');
  await first.shows('41 42');
  first.pty.kill('SIGHUP');
  await first.exited();

  const editor = await startEditor(['--recover'], { cwd });
  await editor.shows('41 42');
  editor.press(ctrl('s'), 'out.bin', KEYS.enter);
  await editor.shows('already exists');
  editor.press(KEYS.right, KEYS.enter);
  await editor.shows('Saved out.bin');
  await editor.hides('Save as');
  expect(text(path)).toBe('AB');
});
