// Disks and mounts that last for the running test. Those who use them need root.
import { execFileSync } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { scratchFolder } from './scratch.js';

export const NOBODY = 65534;

export function loopDevice(image: string, ...flags: string[]) {
  const device = execFileSync('losetup', ['--find', '--show', ...flags, image], { encoding: 'utf8' }).trim();
  onTestFinished(() => void execFileSync('losetup', ['--detach', device]));
  return device;
}

export function mounted(args: string[], at = scratchFolder()) {
  execFileSync('mount', [...args, at]);
  onTestFinished(() => void execFileSync('umount', [at]));
  return at;
}

export const smallDisk = (size: string) => mounted(['-t', 'tmpfs', '-o', `size=${size}`, 'tmpfs']);
