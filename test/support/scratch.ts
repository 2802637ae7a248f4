import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, test } from 'vitest';

/** A folder that lasts for the running test. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'hexink-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function scratchFile(content: Uint8Array | string, name = 'data.bin', folder = scratchFolder()) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

/** The same bytes for the same seed. */
export function seededBytes(length: number, seed = 1) {
  const bytes = Buffer.alloc(length);
  for (let index = 0, state = seed; index < length; index++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    bytes[index] = state >>> 24;
  }
  return bytes;
}

export const hex = (digits: string) => Buffer.from(digits.replace(/\s/g, ''), 'hex');

/** The system's own, for which its packages install modules. */
export const PYTHON = '/usr/bin/python3';

const isInstalled = (program: string) =>
  spawnSync('sh', ['-c', 'PATH="$PATH:/usr/sbin:/sbin" command -v "$0"', program]).status === 0;

/** In a container, even root may be refused these. Each is tried in an empty folder. */
const TRIALS: Record<string, [leave: string, script: string]> = {
  mount: ['leave to mount', 'mkdir disk && mount -t tmpfs tmpfs disk && umount disk'],
  losetup: [
    'a loop device',
    'truncate -s 1M image && device=$(losetup -f --show image) && losetup -d "$device"',
  ],
};

function lackOf(need: string) {
  if (need === 'root') return process.getuid?.() === 0 ? [] : need;
  if (need === 'build') return existsSync('dist/cli.cjs') ? [] : 'npm run build';
  if (need === 'checkout') return existsSync('.git') ? [] : 'a git checkout';
  const module = /^python:(.+)/.exec(need)?.[1];
  if (module) return spawnSync(PYTHON, ['-c', `import ${module}`]).status === 0 ? [] : need;
  if (!isInstalled(need)) return need;
  const [leave, script] = TRIALS[need] ?? [];
  if (!script) return [];
  const cwd = mkdtempSync(join(tmpdir(), 'hexink-test-'));
  const { status } = spawnSync('sh', ['-c', script], { cwd });
  rmSync(cwd, { recursive: true, force: true });
  return status === 0 ? [] : leave!;
}

/**
 * A `test` that is skipped, saying why, unless all of these are there and work: programs, `python:MODULE`, `root`,
 * `build` for the built program, `checkout` for a git checkout. `npm run test:quick` leaves it out.
 */
export function testNeeding(...needs: string[]) {
  if (process.env.HEXINK_QUICK) return () => {};
  const missing = needs.flatMap(lackOf);
  const meta = { skipReason: `needs ${missing.join(', ')}` };
  return (name: string, body: () => unknown, timeout?: number) =>
    missing.length > 0 ? test.skip(name, { meta }, body) : test(name, body, timeout);
}
