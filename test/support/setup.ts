// No test may read the developer's own settings, or leave state behind.
import { chmodSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import { EFFORT, SEED } from './seeds.js';

const home = mkdtempSync(join(tmpdir(), 'hexink-home-'));
const givenEnvironment = { ...process.env };
process.env.XDG_CONFIG_HOME = join(home, 'config');
process.env.XDG_STATE_HOME = join(home, 'state');
// No code cache can be made there, so the first run of the program is like every other.
process.env.XDG_CACHE_HOME = '/dev/null';
delete process.env.NODE_EXTRA_CA_CERTS;
delete process.env.BASH_ENV;
afterAll(() => rmSync(home, { recursive: true, force: true }));

// conda-forge's Node looks for its libraries beside itself, and without /proc the loader must be told where that is.
if (process.env.HEXINK_TEST_NODE) process.env.LD_ORIGIN_PATH = dirname(process.env.HEXINK_TEST_NODE);

if (process.env.HEXINK_TEST_EXECUTABLE) {
  // Each folder of the PATH that has Node gives way to one with all the rest.
  const folders = process.env.PATH!.split(':').map((folder) => {
    if (!existsSync(join(folder, 'node'))) return folder;
    const rest = mkdtempSync(join(home, 'bin-'));
    for (const name of readdirSync(folder))
      if (!/^node(js)?$/.test(name)) symlinkSync(join(folder, name), join(rest, name));
    // Some tests run the program as another user.
    for (const each of [home, rest]) chmodSync(each, 0o755);
    return rest;
  });
  process.env.PATH = folders.join(':');
}

if (process.env.HEXINK_QUICK) {
  // A test that needs a build or a package, and does not say so with `testNeeding`, fails on every machine.
  process.env.HEXINK_TEST_PROGRAM = join(home, 'no build in test:quick');
  const bin = join(home, 'bin');
  mkdirSync(bin);
  // Saving uses `cp` where there is one.
  for (const name of ['sh', 'cp']) {
    const found = process.env.PATH!.split(':').find((folder) => existsSync(join(folder, name)));
    if (found) symlinkSync(join(found, name), join(bin, name));
  }
  process.env.PATH = bin;

  // The next file runs in this process, and must find it as this one did.
  afterAll(() => {
    // Vitest has no public call that undoes every `vi.mock`.
    globalThis.__vitest_mocker__.reset();
    vi.useRealTimers().unstubAllEnvs().unstubAllGlobals().resetModules();
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, givenEnvironment);
  });
}

fc.configureGlobal({ seed: SEED });
if (EFFORT !== 1) {
  // A test's own `numRuns` would win over a global one.
  const assert = (property, { numRuns = 100, ...rest } = {}) =>
    fc.assert(property, { ...rest, numRuns: Math.ceil(numRuns * EFFORT) });
  vi.doMock('fast-check', () => ({ ...fc, assert, default: { ...fc, assert } }));
}
