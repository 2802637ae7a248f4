// Far sides that run on this machine, with no ssh in between.
import { execFileSync } from 'node:child_process';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { vi } from 'vitest';
import type { Channel } from '../../source/engine/storage/ssh/channel.js';
import { SftpChannel } from '../../source/engine/storage/ssh/sftp-channel.js';
import { Request } from '../../source/engine/storage/ssh/sftp-packet.js';
import { ShellChannel } from '../../source/engine/storage/ssh/shell-channel.js';
import { Shell } from '../../source/engine/storage/ssh/shell.js';
import { scratchFolder } from './scratch.js';
import { SFTP_SERVER } from './sftp-proxy.js';

const APPLETS = 'dd ls mv rm ln chmod chown sync date stat readlink md5sum sha1sum sha256sum printf'.split(
  ' ',
);
const pathOf = (program: string) =>
  execFileSync('sh', ['-c', `command -v ${program}`])
    .toString()
    .trim();

interface FarShell {
  /** Such as `dash`, which gets this machine's own programs. Default: BusyBox's shell and applets. */
  shell?: string;
  without?: string[];
  /** In place of applets. `$busybox` is the real thing. */
  scripts?: Record<string, string>;
  /** What the survey found, but hexink is not to know of. */
  hidden?: string[];
}

/** Makes `ssh://` lead to a server with no SFTP. */
export function useFarShell({ shell, without = [], scripts = {}, hidden = [] }: FarShell = {}) {
  const [folder, busybox] = [scratchFolder(), pathOf('busybox')];
  for (const name of APPLETS.filter((name) => !without.includes(name))) {
    const script = `#!/bin/sh\nbusybox=${busybox}\n${scripts[name]}\n`;
    if (scripts[name]) writeFileSync(join(folder, name), script, { mode: 0o755 });
    else symlinkSync(busybox, join(folder, name));
  }
  // BusyBox's shell may prefer its applets to the PATH.
  const isAltered = without.length + Object.keys(scripts).length > 0;
  const start = shell ?? `env PATH=${folder} ${isAltered ? pathOf('dash') : `${busybox} sh`}`;
  process.env.HEXINK_SSH = `[ "$(printf '%s\\n' "$@" | tail -n 1)" = sh ] || exit 127; exec ${start} # ${folder}`;
  vi.spyOn(Shell.prototype, 'has').mockImplementation(function (this: Shell, name) {
    return !hidden.includes(name) && this.survey.has.has(name);
  });
}

export const FAR_SIDES = [
  { name: 'SFTP', needs: SFTP_SERVER, use: () => void (process.env.HEXINK_SSH = `exec ${SFTP_SERVER} #`) },
  { name: 'the shell', needs: 'busybox', use: () => useFarShell() },
  { name: 'the shell with no /proc', needs: 'busybox', use: () => useFarShell({ hidden: ['proc'] }) },
];

interface Watched {
  readonly channel: Channel;
  readonly isRead: boolean;
  readonly send: () => Promise<unknown>;
}

/** Passes every request of either protocol through `handle`, until the function that it returns is called. */
export function watchRequests(handle: (request: Watched) => Promise<unknown>) {
  const spies = [SftpChannel, ShellChannel].map(({ prototype }) => {
    const { request } = prototype;
    return vi.spyOn(prototype, 'request').mockImplementation(function (this: Channel, ...args) {
      const isRead = args[0] === Request.read || args[0].receive !== undefined;
      return handle({ channel: this, isRead, send: () => request.apply(this, args) });
    });
  });
  return () => spies.forEach((spy) => spy.mockRestore());
}
