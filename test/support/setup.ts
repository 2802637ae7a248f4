// No test may read the developer's own settings, or leave state behind.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import { EFFORT, SEED } from './seeds.js';

const home = mkdtempSync(join(tmpdir(), 'hexink-home-'));
process.env.XDG_CONFIG_HOME = join(home, 'config');
process.env.XDG_STATE_HOME = join(home, 'state');
// No code cache can be made there, so the first run of the program is like every other.
process.env.XDG_CACHE_HOME = '/dev/null';
delete process.env.NODE_EXTRA_CA_CERTS;
delete process.env.BASH_ENV;
afterAll(() => rmSync(home, { recursive: true, force: true }));

fc.configureGlobal({ seed: SEED });
if (EFFORT !== 1) {
  // A test's own `numRuns` would win over a global one.
  const assert = (property, { numRuns = 100, ...rest } = {}) =>
    fc.assert(property, { ...rest, numRuns: numRuns * EFFORT });
  vi.doMock('fast-check', () => ({ ...fc, assert, default: { ...fc, assert } }));
}
