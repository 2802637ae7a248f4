// No test may read the developer's own settings, or leave state behind.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll } from 'vitest';

const home = mkdtempSync(join(tmpdir(), 'hexink-home-'));
process.env.XDG_CONFIG_HOME = join(home, 'config');
process.env.XDG_STATE_HOME = join(home, 'state');
delete process.env.NODE_EXTRA_CA_CERTS;
delete process.env.BASH_ENV;
afterAll(() => rmSync(home, { recursive: true, force: true }));

fc.configureGlobal({ seed: Number(process.env.HEXINK_SEED ?? 1) });
