import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { batchArguments, startHexink } from '../../support/background.js';
import { MARKER, startHolder } from '../../support/holder.js';
import { NODE, PROGRAM } from '../../support/program.js';
import { scratchFile, scratchFolder, testNeeding } from '../../support/scratch.js';
import { startSshd } from '../../support/sshd.js';
import { command, ctrl, KEYS, startEditor, startInTerminal } from '../../support/terminal.js';

const sshTest = testNeeding('sshd', 'ssh');

/** `hexink FLAGS < pipe > result` on a terminal. The test writes to the pipe. */
async function startFilter(flags: string) {
  const cwd = scratchFolder();
  execFileSync('mkfifo', [join(cwd, 'pipe')]);
  const terminal = startInTerminal('sh', ['-c', `exec "$0" "$1" ${flags} < pipe > result`, NODE, PROGRAM], {
    cwd,
  });
  const pipe = await fs.promises.open(join(cwd, 'pipe'), 'w');
  onTestFinished(() => pipe.close());
  return { terminal, pipe, result: () => fs.readFileSync(join(cwd, 'result'), 'latin1') };
}

test('a filter shows its input as it arrives, takes keys meanwhile, and passes all of it on', async () => {
  const { terminal, pipe, result } = await startFilter('-o -');
  await pipe.write('first ');
  await terminal.shows(/first .*reading/s);
  terminal.press('46');
  await pipe.write('second ');
  await terminal.shows('First second');
  terminal.press(command('quit --write'));
  await terminal.hides('Offset');
  await pipe.write('third');
  await pipe.close();
  expect([(await terminal.exited()).exitCode, result()]).toEqual([0, 'First second third']);
});

test('a discarded filter ends at once with status 1, though its input is still open', async () => {
  const { terminal, pipe, result } = await startFilter('-o -');
  await pipe.write('first');
  await terminal.shows('first');
  terminal.press('46', command('quit --force'));
  expect([(await terminal.exited()).exitCode, result()]).toEqual([1, '']);
});

test('a dialog opens while the input is still being read', async () => {
  const { terminal, pipe } = await startFilter('-o -');
  await pipe.write('first');
  await terminal.shows('first');
  terminal.press(ctrl('g'), '3', KEYS.enter);
  await terminal.shows(/0x3 of 5 B .*reading/);
});

test('--goto waits for its offset to arrive, not for the end', async () => {
  const { terminal, pipe } = await startFilter('-o - --goto 0x1000');
  await pipe.write(Buffer.alloc(16));
  await terminal.shows('reading');
  await pipe.write(Buffer.alloc(0x1000));
  await terminal.shows('0x1000 of');
});

test('an endless device pauses, and reads on when its end comes into view', async () => {
  const terminal = await startEditor(['/dev/zero']);
  await terminal.shows(/of 16 MiB .*more to read/);
  terminal.press(command('goto end'));
  await terminal.shows(/of 32 MiB .*more to read/);
  terminal.press(ctrl('q'));
  expect((await terminal.exited()).exitCode).toBe(0);
});

test('standard input that is the terminal is refused', async () => {
  const terminal = startInTerminal(NODE, [PROGRAM, '-']);
  expect((await terminal.exited()).exitCode).toBe(2);
  expect(terminal.text()).toContain('standard input is the terminal');
});

testNeeding('root')("a process's memory is live, and its mappings are a list to jump to", async () => {
  const { child, ask } = await startHolder();
  const terminal = await startEditor(['--pid', String(child.pid), '--find', `text:${MARKER}-one`]);
  await terminal.shows('-one');
  await ask('-two');
  await terminal.shows('-two');
  terminal.press(command('mappings'));
  await terminal.shows('Filter');
  terminal.press('[stack]', KEYS.enter);
  const [, address] = /^(\w+)-.*\[stack\]$/m.exec(fs.readFileSync(`/proc/${child.pid}/maps`, 'utf8'))!;
  await terminal.shows(new RegExp(`0x${address} .*rw-p \\[stack\\]`, 'i'));
});

sshTest(
  'remote bytes are pending on a stalled line, unreadable on a cut one, and back after refresh',
  async () => {
    const sshd = await startSshd();
    onTestFinished(sshd.stop);
    const path = scratchFile(Buffer.alloc(1 << 20, 'far away '));
    const terminal = await startEditor([sshd.url(path)], { env: { HEXINK_SSH: sshd.command } });
    await terminal.shows('far away');
    terminal.press('46');
    await terminal.shows('modified');
    sshd.stall();
    terminal.press(command('goto 0x80000'), KEYS.down);
    await terminal.shows(/0x80010 of .*waiting for this byte/);
    const pendingRow = terminal.lines()[5];
    sshd.cut();
    await terminal.shows(/cannot be read .*disconnected/);
    expect(terminal.lines()[5]).not.toBe(pendingRow);
    terminal.press(command('refresh'));
    await terminal.shows('far away');
    terminal.press(ctrl('s'));
    await terminal.shows('Saved');
    expect(fs.readFileSync(path, 'latin1').slice(0, 8)).toBe('Far away');
  },
);

sshTest('ssh gets the terminal to ask for a passphrase, at start-up and on reconnecting', async () => {
  const sshd = await startSshd({ passphrase: 'sesame' });
  onTestFinished(sshd.stop);
  const path = scratchFile('hello');
  const terminal = startInTerminal(NODE, [PROGRAM, sshd.url(path)], { env: { HEXINK_SSH: sshd.command } });
  await terminal.shows('passphrase');
  terminal.press('sesame\r');
  await terminal.shows('hello');
  sshd.cut();
  await terminal.shows('disconnected');
  terminal.press('4a', ctrl('s'));
  await terminal.shows(/passphrase.*passphrase/s);
  terminal.press('sesame\r');
  await terminal.shows('Saved');
  expect(fs.readFileSync(path, 'latin1')).toBe('Jello');
});

sshTest('Ctrl+C at the prompt ends ssh as well', async () => {
  const sshd = await startSshd({ passphrase: 'sesame' });
  onTestFinished(sshd.stop);
  const script = 'trap : INT; "$0" "$@"; echo "status $?"; read line; echo "read $line"';
  const args = ['-c', script, NODE, PROGRAM, sshd.url(scratchFile('hello'))];
  const terminal = startInTerminal('sh', args, { env: { HEXINK_SSH: sshd.command } });
  await terminal.shows('passphrase');
  terminal.press(ctrl('c'));
  await terminal.shows(/cancelled.*status 2/s);
  terminal.press('this\r');
  await terminal.shows('read this');
});

sshTest('edits to a remote file outlive a hang-up', async () => {
  const sshd = await startSshd();
  onTestFinished(sshd.stop);
  const [path, env] = [scratchFile('hello'), { HEXINK_SSH: sshd.command }];
  const terminal = await startEditor([sshd.url(path)], { env });
  await terminal.shows('hello');
  terminal.press('4a');
  await terminal.shows('Jello');
  terminal.pty.kill('SIGHUP');
  await terminal.exited();
  const { done } = startHexink(batchArguments(sshd.url(path), ['save'], ['--recover']), env);
  expect([(await done).status, fs.readFileSync(path, 'latin1')]).toEqual([0, 'Jello']);
});
