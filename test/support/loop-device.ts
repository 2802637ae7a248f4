import { execFileSync } from 'node:child_process';
import { onTestFinished } from 'vitest';

export function loopDevice(image: string, ...flags: string[]) {
  const device = execFileSync('losetup', ['--find', '--show', ...flags, image], { encoding: 'utf8' }).trim();
  onTestFinished(() => void execFileSync('losetup', ['--detach', device]));
  return device;
}
