import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { preloading } from './program.js';
import { scratchFolder } from './scratch.js';

/** Gives the running test a state folder of its own. Returns a function that lists the files in it. */
export function privateState() {
  const folder = scratchFolder();
  vi.stubEnv('XDG_STATE_HOME', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  return () =>
    ['journals', 'recovery']
      .map((name) => join(folder, 'hexink', name))
      .flatMap((path) => (existsSync(path) ? readdirSync(path).map((name) => join(path, name)) : []));
}

/** The environment in which the built program meets a fault at its Nth write, sync or rename. */
export const faultAt = (how: 'kill' | 'fail' | 'break', step: number) => ({
  ...preloading('test/support/faults.cjs'),
  HEXINK_FAULT: `${how}:${step}`,
});
