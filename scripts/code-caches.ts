// A real run compiles the functions that start-up needs, and the launcher stores them as it exits.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

const PATIENCE_MS = 20_000;
const SAMPLE_FORMAT = `meta: { id: sample, endian: le }
seq: [{ id: items, type: item, repeat: eos }]
types:
  item:
    seq:
      - { id: count, type: u2 }
      - { id: flag, type: b1, if: count > 0 }
`;

async function runEditor(
  node: string,
  args: string[],
  env: Record<string, string>,
  ready: RegExp = /./,
): Promise<void> {
  const { spawn } = await import('@lydell/node-pty');
  const editor = spawn(node, args, { name: 'xterm-256color', env });
  const timer = setTimeout(() => editor.kill('SIGKILL'), PATIENCE_MS);
  const firstOutput = editor.onData((data) => {
    if (!ready.test(data)) return;
    firstOutput.dispose();
    editor.write('\x1b[C\x11');
  });
  await new Promise((resolve) => editor.onExit(resolve));
  clearTimeout(timer);
}

export async function writeCodeCaches(node: string, launcher: string): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'hexink-build-'));
  const file = join(folder, 'sample');
  const env = { HEXINK_WRITE_CODE_CACHE: '1', HOME: folder, LANG: 'C.UTF-8' };
  writeFileSync(file, 'sample'.repeat(200_000));
  execFileSync(node, [launcher, 'find', '--count', '7361', file], { env });
  // Long enough for a second thread.
  writeFileSync(`${file}.long`, 'sample');
  truncateSync(`${file}.long`, 600 * 2 ** 20);
  execFileSync(node, [launcher, 'find', '--ignore-case', 'text:sample', `${file}.long`], { env });
  writeFileSync(`${file}.gz`, gzipSync('sample'));
  execFileSync(node, [launcher, 'parse', '--json', `${file}.gz`], { env });
  writeFileSync(`${file}.long`, Buffer.concat([gzipSync('sample'), Buffer.from('GIF89a')]), { flag: 'r+' });
  execFileSync(node, [launcher, 'scan', `${file}.long`], { env });
  const commands = ['find 61', 'goto 1', 'write 00', 'save'].flatMap((command) => ['-e', command]);
  execFileSync(node, [launcher, file, '--batch', ...commands], { env });
  writeFileSync(`${file}.ksy`, SAMPLE_FORMAT);
  try {
    await runEditor(node, [launcher, file], env);
    await runEditor(node, [launcher, file, '-t', `${file}.ksy`], env, /count/);
  } catch {
    console.error('No pty is to be had here, so the editor will start a little more slowly.');
  }
  rmSync(folder, { recursive: true });
}
