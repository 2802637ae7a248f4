import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { batch, NODE, PROGRAM } from '../../support/program.js';
import { hex, scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';
import { command, ctrl, KEYS, pasted, startEditor, startInTerminal } from '../../support/terminal.js';

const SAMPLE = hex('00 01 41 42 FE FF');
const osc52 = (text: string) => `;${btoa(text)}\x07`;

test('without WebAssembly the operations give the same bytes', () => {
  const path = scratchFile(seededBytes(50_001));
  const commands = ['select-all', 'op xor --key 010203', 'op mul 7 --type i16be', 'op rotl 5 --type u64'];
  const [fast, plain] = [{}, { HEXINK_NO_WASM: '1' }].map((env) =>
    batch(path, commands, ['-o', '-'], { env }),
  );
  expect(fast!.stderr).toContain('1 byte left unchanged');
  expect(fast!.bytes).toHaveLength(50_001);
  expect(plain!.bytes.equals(fast!.bytes)).toBe(true);
});

test('in batch mode a copy prints, as text or as JSON', () => {
  const path = scratchFile(SAMPLE);
  expect(batch(path, ['select-all', 'copy hex', 'copy', 'copy grep']).stdout).toBe(
    '00014142FEFF\n\\x00\\x01\\x41\\x42\\xFE\\xFF\n',
  );
  expect(JSON.parse(batch(path, ['select 2:2', 'copy text'], ['--json']).stdout)).toEqual({
    format: 'text',
    text: 'AB',
  });
});

test('the Modify dialog previews, keeps bad input for correction, and applies', async () => {
  const path = scratchFile(SAMPLE);
  const { press, shows, hides, until } = await startEditor([path, '--select', '0:5']);
  press(ctrl('o'), KEYS.up, 'd', KEYS.tab, '0', KEYS.enter);
  await shows(/Value +0[^]*division by zero/);
  press(KEYS.backspace, '2', KEYS.tab, KEYS.right, KEYS.right, KEYS.tab, 'b');
  await shows(/Before +00 01 41 42 FE[^]*After +00 00 20 A1 FE[^]*1 byte left unchanged/);
  press(KEYS.enter);
  await hides('Before');
  press(ctrl('s'));
  await until(() => expect(readFileSync(path)).toEqual(hex('000020a1feff')));
});

test('with nothing selected it asks, and 100 GiB are filled and undone at once', async () => {
  const path = scratchFile(SAMPLE);
  truncateSync(path, 100 * 2 ** 30);
  const { press, shows } = await startEditor([path]);
  press('=', KEYS.up, KEYS.right, KEYS.tab, 'Hi', KEYS.enter);
  await shows(/Nothing is selected[^]*100 GiB/);
  press('y', '>');
  await shows(/FFFFFF0 +48 69 48 69/);
  press(ctrl('z'));
  await shows('00 01 41 42 FE FF');
});

test('a random fill is the one that the preview showed', async () => {
  const { press, shows, hides, text } = await startEditor([scratchFile(SAMPLE), '--select', 'all']);
  press('=', KEYS.up, KEYS.right, KEYS.right);
  await shows('After');
  const [, after] = /After +((?:\w\w ){6})/.exec(text())!;
  press(KEYS.enter);
  await hides('After');
  await shows(`00000000  ${after}`);
});

test('a paste from the terminal is hex or text by pane, and one undo step', async () => {
  const { press, shows } = await startEditor([scratchFile(SAMPLE)]);
  press(pasted('not hex'));
  await shows(/00 01 41 42 FE FF[^]*"not" is not hex/);
  press(pasted('de ad\rbe'), KEYS.tab, pasted('"q\''));
  await shows('DE AD BE 22 71 27');
  press(ctrl('z'));
  await shows('DE AD BE 42 FE FF');
});

test('the copy dialog sends the chosen format to the terminal', async () => {
  const { press, shows, until, raw } = await startEditor([scratchFile(SAMPLE), '--select', 'all']);
  press('Y');
  await shows(/base64 +AAFBQv7\//);
  press(KEYS.down, KEYS.enter);
  await until(() => expect(raw()).toContain(`\x1b]52;c${osc52('FFFE42410100')}`));
});

test('a copy that is too large becomes a file, and a file can be inserted', async () => {
  const data = seededBytes(60_000);
  const cwd = dirname(scratchFile(data));
  scratchFile('inserted', 'other.txt', cwd);
  const { press, shows, until } = await startEditor(['data.bin', '--select', 'all'], { cwd });
  press(command('copy hex'));
  await shows('too large');
  press(KEYS.enter, 'out.txt', KEYS.enter);
  await until(() =>
    expect(readFileSync(join(cwd, 'out.txt'), 'utf8')).toBe(`${data.toString('hex').toUpperCase()}\n`),
  );
  press(command('insert-file-dialog'), 'oth', KEYS.tab, KEYS.enter);
  await shows(/inserted[^]*Inserted 8 bytes/);
});

testNeeding('tmux')('a copy gets through tmux with its default settings', async () => {
  const path = scratchFile(SAMPLE);
  const server = ['-S', join(dirname(path), 'tmux'), '-f', '/dev/null'];
  onTestFinished(() => void spawnSync('tmux', [...server, 'kill-server']));
  const { press, shows, until, raw, exited } = startInTerminal('tmux', [
    ...server,
    'new',
    NODE,
    PROGRAM,
    path,
    '--select',
    'all',
  ]);
  await shows('00 01 41');
  press(ctrl('c'));
  await until(() => expect(raw()).toContain(osc52('00014142FEFF')));
  expect(String(execFileSync('tmux', [...server, 'show-buffer']))).toBe('00014142FEFF');
  press(ctrl('q'));
  await exited();
});

testNeeding('screen')('a long copy gets through GNU screen', async () => {
  const data = seededBytes(3000);
  const path = scratchFile(data);
  const env = { SCREENDIR: dirname(path) };
  onTestFinished(() => void spawnSync('screen', ['-X', 'quit'], { env: { ...process.env, ...env } }));
  const args = ['-c', '/dev/null', NODE, PROGRAM, path, '--select', 'all'];
  const { press, shows, until, raw, exited } = startInTerminal('screen', args, { env });
  await shows('Offset');
  press(ctrl('c'));
  await until(() => expect(raw()).toContain(osc52(data.toString('hex').toUpperCase())));
  press(ctrl('q'));
  await exited();
});
