import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

/** The built program, and the Node that runs it. */
export const PROGRAM = resolve('dist/cli.cjs');
export const NODE = process.env.HEXINK_TEST_NODE ?? process.execPath;

interface Options {
  input?: Uint8Array | string;
  cwd?: string;
  env?: Record<string, string | undefined>;
  uid?: number;
}

/** Runs the built program with no terminal. */
export function hexink(args: string[], { env, ...options }: Options = {}) {
  const result = spawnSync(NODE, [PROGRAM, ...args], {
    ...options,
    env: { ...process.env, ...env },
    maxBuffer: 1 << 28,
    timeout: 50_000,
  });
  return {
    status: result.status,
    bytes: result.stdout,
    stdout: result.stdout.toString(),
    stderr: result.stderr.toString(),
  };
}

/** `hexink FILE --batch -e ... -e ...`, with any further flags. */
export function batch(file: string, commands: string[], flags: string[] = [], options: Options = {}) {
  return hexink([file, '--batch', ...commands.flatMap((command) => ['-e', command]), ...flags], options);
}
