import { spawn } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { NODE, PROGRAM } from './program.js';

/** Starts the built program with no terminal, and leaves the test free to serve it, feed it or kill it. */
export function startHexink(args: string[], env: Record<string, string> = {}) {
  const child = spawn(NODE, [PROGRAM, ...args], { env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  child.stdin.on('error', () => undefined);
  const done = new Promise<typeof output & { status: number | null }>((resolve) =>
    child.on('close', (status) => resolve({ status, ...output })),
  );
  return { child, done };
}

export const batchArguments = (file: string, commands: string[], flags: string[] = []) => [
  file,
  '--batch',
  ...commands.flatMap((command) => ['-e', command]),
  ...flags,
];
