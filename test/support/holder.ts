import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

// The text is put together in place, so that the process holds it exactly once.
const SCRIPT = `
  const held = Buffer.allocUnsafeSlow(16);
  [...'eldeen'].reverse().forEach((letter, index) => held.fill(letter, index * 2, index * 2 + 2));
  held.write('-one', 12);
  process.stdin.on('data', (line) => {
    held.write(String(line).trim(), 12);
    console.log(held.toString('latin1', 12));
  });
  console.log('ready');`;

export const MARKER = 'nneeeeddllee';

/** A child process whose memory holds `MARKER` and four more bytes, `-one`. */
export async function startHolder() {
  const child = spawn(process.execPath, ['-e', SCRIPT]);
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  return {
    child,
    location: `pid://${child.pid}`,
    /** Has the process overwrite the four bytes with `text`, and gives what it sees there. */
    async ask(text = '') {
      child.stdin.write(`${text}\n`);
      return String((await once(child.stdout, 'data'))[0]).trim();
    },
  };
}
