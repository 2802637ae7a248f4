import { spawnSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { scratchFolder } from './scratch.js';

/** Set to test what `npm run build:executable` wrote. */
export const EXECUTABLE = process.env.HEXINK_TEST_EXECUTABLE;
/** The Node for the library, for hexink.cjs and for scripts. */
export const REAL_NODE = process.env.HEXINK_TEST_NODE ?? process.execPath;

/** The built program, and what runs it. That takes no flags of Node's: use `preloading`. */
export const PROGRAM = resolve(EXECUTABLE ?? process.env.HEXINK_TEST_PROGRAM ?? 'dist/cli.cjs');
export const NODE = EXECUTABLE ? '/usr/bin/env' : REAL_NODE;

/** The environment in which this script runs before the program. */
export const preloading = (script: string) => ({
  NODE_OPTIONS: `--require ${JSON.stringify(resolve(script))}`,
});

/** Copies the form of the program that is one file, to stand in for `PROGRAM` where the checkout is out of reach. */
export function copyProgram(folder: string) {
  const original = EXECUTABLE ? PROGRAM : join(dirname(PROGRAM), 'hexink.cjs');
  const copy = join(folder, basename(original));
  copyFileSync(original, copy);
  return copy;
}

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
