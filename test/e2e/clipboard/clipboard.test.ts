import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { NODE, PROGRAM } from '../../support/program.js';
import { scratchFile, seededBytes, testNeeding } from '../../support/scratch.js';
import { startSshd } from '../../support/sshd.js';
import { ctrl, KEYS, startEditor, startInTerminal } from '../../support/terminal.js';

const ROWS = `abc.............def.............ghi.............${'.'.repeat(16)}`;

test('a move after a copy selects nothing more', async () => {
  const { press, shows } = await startEditor([scratchFile(ROWS)]);
  press('v', KEYS.right, KEYS.right, 'y');
  await shows('Copied 3 bytes');
  press(KEYS.down, ctrl('x'));
  await shows(/nothing is selected/i);
});

test('a copied rectangle pastes as one, and one undo takes it back', async () => {
  const path = scratchFile(ROWS);
  const { press, shows, hides, until } = await startEditor([path]);
  press('V', KEYS.right, KEYS.right, KEYS.down, KEYS.down, 'y', KEYS.up, KEYS.right, KEYS.right, 'p');
  await shows('Pasted 9 bytes as a 3x3 rectangle');
  press(ctrl('s'));
  await until(() =>
    expect(readFileSync(path, 'utf8')).toBe(
      'abc.............def.abc.........ghi.def.............ghi.........',
    ),
  );
  press(ctrl('z'));
  await hides(/\.(abc|def|ghi)/);
});

test('a script that runs on screen pastes the rows end to end', async () => {
  const steps = ['select-block 0 3 3', 'copy', 'goto 48', 'paste'].flatMap((line) => ['-e', line]);
  await (await startEditor([scratchFile(ROWS), ...steps])).shows('abcdefghi');
});

describe.each([20, 91, 3000, 37_000])('a copy of %i bytes', (size) => {
  const data = seededBytes(size);
  const text = data.toString('hex').toUpperCase();
  const osc52 = `;${btoa(text)}\x07`;

  /** Only TERM says what the near side is. */
  async function overSsh(path: string) {
    const sshd = await startSshd();
    onTestFinished(() => sshd.stop());
    const remote = `HOME=${dirname(path)} ${NODE} ${PROGRAM} ${path} --select all`;
    return ['sh', '-c', `TERM=screen-256color exec ${sshd.command} -t -p ${sshd.port} 127.0.0.1 '${remote}'`];
  }

  for (const option of ['set-clipboard', 'allow-passthrough'])
    testNeeding('tmux', '/usr/sbin/sshd')(`arrives over ssh through tmux with ${option} on`, async () => {
      const path = scratchFile(data);
      const settings = scratchFile(`set -g ${option} on\n`, 'tmux.conf');
      const server = ['-S', join(dirname(path), 'tmux'), '-f', settings];
      onTestFinished(() => void spawnSync('tmux', [...server, 'kill-server']));
      const { press, shows, until, raw, exited } = startInTerminal('tmux', [
        ...server,
        'new',
        ...(await overSsh(path)),
      ]);
      await shows('Offset');
      press(ctrl('c'));
      await until(() => expect(raw().includes(osc52)).toBe(true));
      await shows('Copied');
      press(ctrl('q'));
      await exited();
    });

  testNeeding('screen', '/usr/sbin/sshd')(
    'arrives over ssh through GNU screen, and prints nothing',
    async () => {
      const path = scratchFile(data);
      const env = { SCREENDIR: dirname(path) };
      onTestFinished(() => void spawnSync('screen', ['-X', 'quit'], { env: { ...process.env, ...env } }));
      const args = ['-c', '/dev/null', ...(await overSsh(path))];
      const { press, shows, until, raw, exited, text: shown } = startInTerminal('screen', args, { env });
      await shows('Offset');
      press(ctrl('c'));
      await until(() => expect(raw().includes(osc52)).toBe(true));
      await shows('Copied');
      expect(shown()).not.toMatch(/tmux;|[A-Za-z\d]{24}/);
      press(ctrl('q'));
      await exited();
    },
  );

  test('goes in both forms to a screen that does not say which it is', async () => {
    const env = { TERM: 'screen-256color', STY: undefined };
    const { press, shows, raw } = await startEditor([scratchFile(data), '--select', 'all'], { env });
    press(ctrl('c'));
    await shows('Copied');
    const pieces = Array.from(raw().matchAll(/\x1bP(.*?)\x1b\\/g), (match) => match[1]);
    expect(pieces.join('') === `\x1b]52;c${osc52}`).toBe(true);
    expect(raw().includes(`\x1b\\\x1b]52;c${osc52}`)).toBe(true);
  });
});
