import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { NODE, preloading, PROGRAM } from '../../support/program.js';
import { scratchFile, scratchFolder, seededBytes, testNeeding } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor, startInTerminal } from '../../support/terminal.js';

const sample = (name = 'data.bin') => scratchFile(seededBytes(65_536), name);

describe('the terminal is given back as it was found', () => {
  const crash = `process.on('SIGUSR2', () => { throw new Error('broken'); });`;
  /** What was sent to make Alt send ESC, and to ask for kitty's keys. */
  const keyModes = (raw: string) => raw.match(/(?<=\x1b\[)(\?1036.|[<>]\d*u)/g)?.join(' ');
  const [taken, givenBack] = ['>5u ?1036$ ?1036h', '?1036l <u'];

  test.each(['quit', 'SIGTERM', 'SIGINT', 'SIGALRM', 'SIGUSR2'])('after %s', async (ending) => {
    const folder = scratchFolder();
    const script = `seq 100; before=$(stty -g); sh -c 'echo $$ > pid; exec "$@"' - "$@"; [ "$before" = "$(stty -g)" ] && echo same modes`;
    const shell = startInTerminal('sh', ['-c', script, '-', NODE, PROGRAM, sample()], {
      cwd: folder,
      env: preloading(scratchFile(crash, 'crash.cjs')),
    });
    await shell.shows('Offset');
    shell.press(ctrl('g'));
    await shell.shows('Unit');
    if (ending === 'quit') shell.press(ctrl('q'));
    else process.kill(Number(readFileSync(join(folder, 'pid'), 'utf8')), ending);
    await shell.exited();
    const { buffer, modes } = shell.emulator;
    expect(shell.text()).toMatch(
      ending === 'SIGUSR2' ? /100\nhexink: internal error: broken\nsame modes/ : /100\n(.*\n)?same modes/,
    );
    expect([buffer.active.type, buffer.active.getLine(0)?.translateToString(true)]).toEqual(['normal', '1']);
    expect(modes).toMatchObject({
      mouseTrackingMode: 'none',
      bracketedPasteMode: false,
      wraparoundMode: true,
    });
    expect(keyModes(shell.raw())).toBe(`${taken} ${givenBack}`);
    expect(shell.raw().lastIndexOf('\x1b[?25h')).toBeGreaterThan(shell.raw().lastIndexOf('\x1b[?25l'));
  });

  test('with Alt sending ESC still, if it did so before', async () => {
    const editor = await startEditor([sample()]);
    editor.press('\x1b[?1036;1$y', ctrl('q'));
    await editor.exited();
    expect(keyModes(editor.raw())).toBe(`${taken} <u`);
  });

  test('with no question left open by start-up commands that quit', async () => {
    const editor = startInTerminal(NODE, [PROGRAM, sample(), '-e', 'quit']);
    await editor.exited();
    expect(keyModes(editor.raw())).toBe('>5u <u');
  });

  testNeeding('bash')('during a suspend', async () => {
    const shell = startInTerminal('bash', ['--norc', '-i'], {
      env: { PS1: 'prompt ', HISTFILE: '/dev/null' },
    });
    shell.press(`'${NODE}' '${PROGRAM}' ${sample()}\r`);
    await shell.shows('Offset');
    shell.press('ab', command('suspend'));
    await shell.shows(/Stopped[^]*prompt/);
    expect(keyModes(shell.raw())).toBe(`${taken} ${givenBack}`);
    shell.press('fg\r');
    await shell.shows('00000000  AB');
    expect(keyModes(shell.raw())).toBe(`${taken} ${givenBack} >5u ?1036h`);
    shell.press('cd');
    await shell.shows('00000000  AB CD');
    shell.press(command('quit --force'));
    await shell.shows(/\bfg\n[^]*prompt/);
  });
});

test('any size is survived, with a dialog open too, and the caret stays in view', async () => {
  const editor = await startEditor([sample(), '-g', '0x8007']);
  editor.press(ctrl('p'));
  await editor.shows('what you want');
  for (const [columns, rows] of [
    [10, 10],
    [2, 1],
    [3, 40],
    [200, 2],
    [13, 5],
    [60, 12],
  ]) {
    const before = editor.raw().length;
    editor.resize(columns, rows);
    await editor.until(() => expect(editor.raw().length).toBeGreaterThan(before));
  }
  editor.press(KEYS.esc, '5a');
  await editor.shows(/00008000 .* 5A {2}[^]*0x8008 of/);
  expect(editor.raw()).not.toContain('error');
});

test('a row wider than the window scrolls sideways', async () => {
  const editor = await startEditor([sample(), '-w', '64']);
  await editor.shows('0x0 of');
  expect(editor.lines()[1]).not.toContain('3F');
  editor.press(KEYS.end);
  await editor.until(() => expect(editor.lines()[1]).toMatch(/Offset .* 3F/));
});

test('a caret move and a line scroll send little', async () => {
  const editor = await startEditor([sample(), '-g', '0x2000', '-e', 'goto . --place bottom'], {
    columns: 120,
    rows: 40,
  });
  /** A frame may arrive in parts. It ends by putting the cursor on the caret. */
  const drawn = async (offset: string) => {
    await editor.shows(`${offset} of`);
    const y = editor.lines().findIndex((line) => line.includes(`0000${offset.slice(2, -1)}0`));
    const screen = editor.emulator.buffer.active;
    await editor.until(() =>
      expect([screen.cursorX, screen.cursorY]).toEqual([11 + 3 * (Number(offset) % 16), y]),
    );
  };
  const sent = async (key: string, offset: string) => {
    const before = editor.raw().length;
    editor.press(key);
    await drawn(offset);
    return Buffer.byteLength(editor.raw().slice(before));
  };
  await drawn('0x2000');
  expect(await sent(KEYS.down, '0x2010')).toBeLessThan(400);
  expect(await sent(KEYS.right, '0x2011')).toBeLessThanOrEqual(100);
  expect(await sent(KEYS.up, '0x2001')).toBeLessThanOrEqual(100);
});

test('control codes in the bytes or in the name never reach the terminal', async () => {
  const editor = await startEditor([
    scratchFile('\x1b]0;owned\x07\x9b31m', 'a\x1b]0;owned\x07b'),
    '--codepage',
    'latin1',
  ]);
  editor.press('f', ctrl('q'));
  await editor.shows(/a\\x1b\]0;owned\\x07b[^]*Discard/);
  expect(editor.raw()).not.toMatch(/\x1b\]|\x07|\x9b/);
});

test.each([
  ['NO_COLOR', { NO_COLOR: '1' }, [], /\x1b\[[\d;]*(?<!\d)(3[0-8]|4[0-8]|9\d|10\d)[;m]/],
  ['16 colours', { TERM: 'linux' }, ['--theme', 'light'], /[34]8;[25];/],
  ['a locale without UTF-8', { LANG: 'C' }, ['--codepage', 'cp437'], /[^\x00-\x7f]/],
])('%s is respected', async (_name, env, flags, forbidden) => {
  const editor = await startEditor([sample(), ...flags], { env });
  editor.press('ff', KEYS.shiftDown, ctrl('g'));
  await editor.shows('Unit');
  expect(editor.raw()).not.toMatch(forbidden);
});

test('changed bytes, pasted ones too, the selection and the twin are marked without colour', async () => {
  const editor = await startEditor([scratchFile('abcdefgh')], { env: { NO_COLOR: '1' } });
  editor.press(
    'v',
    ctrl('c'),
    KEYS.esc,
    KEYS.right,
    ctrl('v'),
    'ff',
    KEYS.right,
    KEYS.shiftRight,
    KEYS.shiftRight,
  );
  await editor.shows('selected 3');
  const cells = [0, 1, 2, 3, 4].map((index) => editor.cell(11 + 3 * index, 2));
  expect(cells.map((cell) => (cell.isBold() ? 'changed' : cell.isInverse() ? 'selected' : ''))).toEqual([
    '',
    'changed',
    'changed',
    '',
    'selected',
  ]);
  expect(editor.cell(61 + 6, 2).isUnderline()).toBeTruthy();
});

testNeeding('tmux')('it works inside tmux', async () => {
  const path = sample();
  const socket = join(scratchFolder(), 'socket');
  onTestFinished(() => void spawnSync('tmux', ['-S', socket, 'kill-server']));
  const tmux = startInTerminal('tmux', ['-S', socket, '-f', '/dev/null', 'new', NODE, PROGRAM, path]);
  await tmux.shows('Offset');
  tmux.press('\x1b[1;5F', KEYS.insert, 'ab', KEYS.f1);
  await tmux.shows('Filter');
  tmux.press(ctrl('c'), ctrl('s'), ctrl('q'));
  await tmux.exited();
  expect([readFileSync(path).length, readFileSync(path).at(-2)]).toEqual([65_537, 0xab]);
});
