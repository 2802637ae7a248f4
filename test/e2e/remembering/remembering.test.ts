import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { batch, hexink } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { startSshd } from '../../support/sshd.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

/** A user with a home of their own, who works in a folder with two files. */
function newUser(more: Record<string, string> = {}) {
  const [home, cwd] = [scratchFolder(), scratchFolder()];
  const env = { HOME: home, XDG_STATE_HOME: undefined, XDG_CONFIG_HOME: undefined, ...more };
  for (const name of ['first.bin', 'second.bin']) scratchFile(seededBytes(0x4000), name, cwd);
  const store = join(home, '.local/state/hexink/remembered');
  const start = (...args: string[]) => startEditor(args, { cwd, env });
  return {
    home,
    cwd,
    env,
    store,
    start,
    stored: () => fs.readdirSync(store).map((name) => fs.readFileSync(join(store, name), 'utf8')),
    /** A whole run, which must end well. */
    async visit(args: string[], ...keys: string[]) {
      const terminal = await start(...args);
      terminal.press(...keys, ctrl('q'));
      expect((await terminal.exited()).exitCode).toBe(0);
      return terminal;
    },
  };
}

test('Up and Down recall the search, goto and : lines of an earlier run', async () => {
  const { visit, start, cwd } = newUser();
  scratchFile('a needle', 'text', cwd);
  await visit(
    ['text'],
    ctrl('g'),
    '0+3\r',
    ctrl('g'),
    '0+1\r',
    ctrl('f'),
    'text:needle\r',
    command('set group 2'),
  );
  const { press, shows } = await start('second.bin');
  press(ctrl('g'), KEYS.up, KEYS.up);
  await shows(/Go to +0\+3/);
  press(KEYS.down);
  await shows(/Go to +0\+1/);
  press(KEYS.esc, ctrl('f'), KEYS.up);
  await shows(/Find +text:needle/);
  press(KEYS.esc, ':', KEYS.up);
  await shows('set group 2');
});

test('a hint tells of the last place, which survives a hang-up', async () => {
  const { start, cwd } = newUser();
  scratchFile('{ "last-place": ["f7"] }', 'keys.json', cwd);
  const first = await start('first.bin');
  first.press(command('goto 0x3000'));
  await first.shows('00003000');
  first.pty.kill('SIGHUP');
  await first.exited();
  const { press, shows, hides, text } = await start('first.bin', '--keymap', 'keys.json');
  await shows('F7 Last place');
  expect(text()).toContain('00000000');
  press('\x1b[18~');
  await shows('00003000');
  await hides('Last place');
});

test('Open lists the recent files that are not open, and Up or Down picks one', async () => {
  const { visit, start, home } = newUser();
  await visit([scratchFile('x', 'at home\x1b[31m', home)]);
  await visit(['first.bin', 'second.bin']);
  const { press, shows, lines } = await start('second.bin');
  press(ctrl('e'));
  await shows(/Recent ~\/at home\S+31m.*\n.* first\.bin/);
  expect(lines().filter((line) => /│.*second\.bin/.test(line))).toEqual([]);
  press(KEYS.down);
  await shows(/File +first\.bin/);
  press(KEYS.up, KEYS.enter);
  await shows(/00000000 +78 /);
});

test('a recent file whose name is not UTF-8 opens again', async () => {
  const { visit, start, cwd } = newUser();
  fs.writeFileSync(Buffer.from(`${cwd}/r\xe9`, 'latin1'), 'latin');
  await visit(['first.bin'], ctrl('e'), 'r', KEYS.tab, KEYS.enter);
  const { press, shows } = await start('first.bin');
  press(ctrl('e'), KEYS.up, KEYS.enter);
  await shows('6C 61 74 69 6E');
});

test('a mistyped name in Open asks, and Enter goes back to correct it', async () => {
  const { press, shows, hides } = await newUser().start('first.bin');
  press(ctrl('e'), 'second.bi', KEYS.enter);
  await shows('second.bi does not exist');
  press(KEYS.enter, 'n', KEYS.enter);
  await shows(/first\.bin +(\d )?second\.bin/);
  press(ctrl('e'), 'fresh', ctrl('o'));
  await shows('fresh does not exist.');
  press('n');
  await shows('saving will make it');
  await hides('No such file');
});

test('a mistyped name in Compare is refused', async () => {
  const { press, shows } = await newUser().start('first.bin');
  press(command('compare-dialog'), 'second.bi', KEYS.enter);
  await shows('cannot open second.bi: no such file');
});

test('a script still opens a new file, unless it says --existing', () => {
  const { cwd, env } = newUser();
  expect(batch('first.bin', ['open a', 'insert 41', 'save'], ['--create'], { cwd, env })).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(fs.readFileSync(join(cwd, 'a'), 'utf8')).toBe('A');
  expect(batch('first.bin', ['open b --existing'], ['--create'], { cwd, env }).stderr).toMatch(
    /no such file/,
  );
});

test('remember off, batch mode and subcommands neither write the store nor read it', async () => {
  const { visit, cwd, env, store, stored } = newUser();
  scratchFile('{ "remember": false }', 'off.json', cwd);
  const runAll = async () => {
    await visit(['first.bin', '--config', 'off.json'], ctrl('g'), '10\r');
    expect(batch('first.bin', ['goto 5'], [], { cwd, env }).status).toBe(0);
    expect(hexink(['hash', 'first.bin'], { cwd, env }).status).toBe(0);
  };
  await runAll();
  await visit(['first.bin'], ctrl('g'), '10\r', command('set remember off'));
  expect(fs.existsSync(store)).toBe(false);
  // Whatever read this would set it aside.
  fs.mkdirSync(store, { recursive: true });
  scratchFile('broken', 'a.json', store);
  await runAll();
  expect([fs.readdirSync(store), stored()]).toEqual([['a.json'], ['broken']]);
});

test('a home that cannot be written costs only the memory', async () => {
  const { visit } = newUser({ XDG_STATE_HOME: '/proc/nowhere' });
  const { text } = await visit(['first.bin'], ctrl('g'), '10\r');
  expect(text().trim()).toBe('');
});

testNeeding('ssh', 'sshd')('a remote file has a place, and no password is kept', async () => {
  const sshd = await startSshd();
  onTestFinished(() => sshd.stop());
  const { visit, start, cwd, stored } = newUser({ HEXINK_SSH: sshd.command });
  const url = sshd.url(join(cwd, 'first.bin'));
  const withPassword = url.replace(/\/\/([^/]*@)?/, '//me:hunter2@');
  await visit([url], command('goto 0x3000'), command(`open ${withPassword}`), KEYS.esc);
  expect(stored()).toEqual([expect.not.stringContaining('hunter2')]);
  const { press, shows } = await start('second.bin');
  press(ctrl('e'), KEYS.up, KEYS.enter, command('last-place'));
  await shows('00003000');
});

test('Ctrl+S in the settings dialog saves what was changed there, and no flag', async () => {
  const { start, home, cwd, env } = newUser();
  const { press, shows } = await start('first.bin', '--offsets', 'dec');
  press(command('set group 4'), command('settings-dialog'));
  await shows(/\^S Save for next time/);
  press(ctrl('s'));
  await shows('Saved group to');
  expect(fs.readFileSync(join(home, '.config/hexink/settings.json'), 'utf8')).toBe(
    '{\n  "version": 1,\n  "group": 4\n}\n',
  );
  expect(batch('first.bin', ['set group'], [], { cwd, env }).stdout).toBe('4\n');
});

test('a script saves to the file that --config names', () => {
  const { cwd, env } = newUser();
  const path = scratchFile('{} // mine', 'mine.json', cwd);
  expect(
    batch('first.bin', ['set case lower', 'settings-save'], ['--config', 'mine.json'], { cwd, env }).status,
  ).toBe(0);
  expect(fs.readFileSync(path, 'utf8')).toBe('{ "case": "lower" } // mine');
});

test('the notes beside a file are offered, and the first keys still reach the bytes', async () => {
  const { visit, start, cwd, env } = newUser();
  await visit(['first.bin'], command('annotate magic number'));
  expect(batch('first.bin', ['goto 1'], [], { cwd, env })).toMatchObject({ stdout: '', stderr: '' });
  fs.symlinkSync('first.bin', join(cwd, 'link'));
  const linked = await start('link');
  await linked.shows('There are notes in');
  linked.press(ctrl('q'));
  await linked.exited();
  const { press, shows, text } = await start('first.bin', '-e', 'goto 0');
  await shows(/There are notes in first\.bin\.ann/);
  press('abcd');
  await shows('AB CD');
  expect(text()).not.toContain('magic number');
  press(command('goto 0'), command('annotations-load'));
  await shows('magic number');
  expect(batch('second.bin', ['annotations-load'], [], { cwd, env }).stderr).toMatch(
    /no annotation file lies beside/,
  );
});

test('notes that a flag shows are not offered', async () => {
  const { start, cwd } = newUser();
  scratchFile('0000\n[0000] magic\n', 'first.bin.ann', cwd);
  const { shows, hides } = await start('first.bin', '-a', 'first.bin.ann');
  await shows('magic');
  await hides('There are notes');
});
