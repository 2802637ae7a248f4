import { spawnSync } from 'node:child_process';
import type { Range } from '../../base/range.js';

const MAX_HOLES = 4096;

// Linux numbers SEEK_DATA 3 and SEEK_HOLE 4. Only ENXIO means that no data follows.
const SCRIPT = `
  my ($size, $at, $count) = (-s STDIN, 0, 0);
  while ($count < ${MAX_HOLES} and my $hole = sysseek(STDIN, $at, 4)) {
    last if $hole >= $size;
    $at = sysseek(STDIN, $hole, 3) || ($! == 6 ? $size : last);
    last if $at <= $hole;
    if ($at - $hole >= 1 << 20) { printf "%d %d\\n", $hole, $at; $count++ }
  }`;

export const canFindHoles = (): boolean =>
  process.platform === 'linux' &&
  spawnSync('perl', ['-e', '1'], { env: { PATH: process.env.PATH } }).status === 0;

/**
 * The long holes of a file. Node cannot ask for them, and Perl, which nearly every Linux has, can. Without it
 * none are known, and they are found by reading.
 */
export function findHoles(descriptor: number): Range[] {
  if (process.platform !== 'linux') return [];
  const { status, stdout } = spawnSync('perl', ['-e', SCRIPT], {
    stdio: [descriptor, 'pipe', 'ignore'],
    env: { PATH: process.env.PATH },
    encoding: 'latin1',
    timeout: 5000,
  });
  if (status !== 0) return [];
  return Array.from(stdout.matchAll(/^(\d+) (\d+)$/gm), ([, start, end]) => ({
    start: BigInt(start!),
    end: BigInt(end!),
  }));
}
