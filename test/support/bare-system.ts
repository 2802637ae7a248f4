// This machine as a board or a rescue system has it: with no /proc and /sys, or with BusyBox as its only tools.
import { execFileSync, spawnSync } from 'node:child_process';
import { pathWithHexink } from './program.js';
import { scratchFolder } from './scratch.js';
import { startInTerminal } from './terminal.js';

export interface Lacks {
  hidesProc?: boolean;
  onlyBusyBox?: boolean;
}

const HIDE = 'mount -t tmpfs none /proc && mount -t tmpfs none /sys';

function busyBoxPath() {
  const applets = scratchFolder();
  execFileSync('busybox', ['--install', '-s', applets]);
  return `${pathWithHexink().split(':')[0]}:${applets}`;
}

/** Runs shell scripts in `cwd`, with `hexink` on the PATH. The mounts are those of a namespace of their own. */
export function bareSystem({ hidesProc, onlyBusyBox }: Lacks, cwd = scratchFolder()) {
  const path = onlyBusyBox ? busyBoxPath() : pathWithHexink();
  const args = (script: string) => ['-m', 'sh', '-ec', `${hidesProc ? HIDE : ''}\nPATH='${path}'\n${script}`];
  return {
    cwd,
    run(script: string, env: Record<string, string> = {}) {
      const options = { cwd, env: { ...process.env, ...env }, encoding: 'latin1', timeout: 50_000 } as const;
      const { status, stdout, stderr } = spawnSync('unshare', args(script), options);
      return { status, stdout, stderr };
    },
    inTerminal: (script: string) => startInTerminal('unshare', args(script), { cwd }),
  };
}
