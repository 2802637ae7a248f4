import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { scratchFolder } from './scratch.js';

/** The built program, and the Node that runs it. */
export const PROGRAM = resolve(process.env.HEXINK_TEST_PROGRAM ?? 'dist/cli.cjs');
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

/** A PATH on which `hexink` is the built program. */
export function pathWithHexink() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'hexink'), `#!/bin/sh\nexec '${NODE}' '${PROGRAM}' "$@"\n`, { mode: 0o755 });
  return `${folder}:${process.env.PATH}`;
}
