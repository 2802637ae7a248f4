// Real SSH servers on loopback, with keys and settings of their own.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { BusyBoxRoot, type RootOptions } from './busybox-root.js';
import { LOOPBACK, startRelay, type Relay } from './relay.js';

export interface Sshd extends Relay {
  /** The value of HEXINK_SSH that logs in to this server, and reads none of the user's settings. */
  readonly command: string;
  url(path: string, port?: number): string;
  stop(): void;
}

/** A server in a root of its own. `url` shares the scratch folder or the loop device that it names. */
export interface Board extends Sshd {
  readonly root: BusyBoxRoot;
}

export interface BoardOptions extends RootOptions {
  readonly banner?: string;
  readonly forcedCommand?: string;
  /** Of the user's key. */
  readonly passphrase?: string;
}

const newFolder = (): string => mkdtempSync(join(tmpdir(), 'hexink-sshd-'));

function newKey(path: string, passphrase: string = ''): void {
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', passphrase, '-f', path]);
}

const sshdSettings = (hostKey: string, userKey: string, ...more: string[]): string =>
  [
    `HostKey ${hostKey}`,
    `AuthorizedKeysFile ${userKey}`,
    'AuthenticationMethods publickey',
    'StrictModes no',
    'KexAlgorithms curve25519-sha256',
    ...more,
    '',
  ].join('\n');

/** `folder` holds the keys `user` and `host.pub`, and goes when the server stops. */
async function serve(folder: string, user: string, commandLine: () => string[]): Promise<Sshd> {
  const at = (name: string): string => join(folder, name);
  writeFileSync(at('known'), `test ${readFileSync(at('host.pub'), 'utf8')}`);
  const settings = [
    `HostName ${LOOPBACK}`,
    `IdentityFile ${at('user')}`,
    'IdentitiesOnly yes',
    'IdentityAgent none',
    'HostKeyAlias test',
    `UserKnownHostsFile ${at('known')}`,
  ];
  writeFileSync(at('client.conf'), `${settings.join('\n')}\n`);
  const relay = await startRelay(commandLine);
  return Object.assign(relay, {
    command: `ssh -F '${at('client.conf')}'`,
    url: (path: string, port: number = relay.port) => `ssh://${user}@${LOOPBACK}:${port}${path}`,
    stop() {
      relay.close();
      rmSync(folder, { recursive: true, force: true });
    },
  });
}

/** OpenSSH with SFTP, on this machine's own files, for the user who runs the tests. */
export function startSshd({ sftpFlags = '', passphrase = '' } = {}): Promise<Sshd> {
  const folder = newFolder();
  const at = (name: string): string => join(folder, name);
  newKey(at('host'));
  newKey(at('user'), passphrase);
  const subsystem = `Subsystem sftp internal-sftp ${sftpFlags}`;
  writeFileSync(at('server.conf'), sshdSettings(at('host'), at('user.pub'), subsystem));
  // Started by root, sshd wants the empty folder that its service would have made.
  if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const commandLine = ['/usr/sbin/sshd', '-i', '-f', at('server.conf'), '-E', at('log')];
  return serve(folder, userInfo().username, () => commandLine);
}

/** Each puts a server into the root, writes its public key to `hostKey`.pub, and gives its command line. */
const INSTALLERS = {
  OpenSSH(root: BusyBoxRoot, hostKey: string, { sftp, banner, forcedCommand }: BoardOptions): string[] {
    newKey(hostKey);
    root.copy(hostKey, '/server/key');
    root.copy('/usr/sbin/sshd', '/server/sshd');
    // Later releases come in parts.
    for (const part of ['/usr/lib/openssh/sshd-session', '/usr/lib/openssh/sshd-auth'].filter(existsSync))
      root.copy(part);
    const more = [
      sftp ? 'Subsystem sftp /usr/lib/openssh/sftp-server' : '',
      banner ? 'Banner /etc/banner' : '',
      forcedCommand ? `ForceCommand ${forcedCommand}` : '',
    ];
    root.write('/server/settings', sshdSettings('/server/key', '.ssh/authorized_keys', ...more));
    return ['/server/sshd', '-i', '-f', '/server/settings'];
  },
  Dropbear(root: BusyBoxRoot, hostKey: string, { banner, forcedCommand }: BoardOptions): string[] {
    const said = execFileSync('dropbearkey', ['-t', 'ed25519', '-f', root.at('/server/key')], {
      stdio: 'pipe',
    });
    writeFileSync(`${hostKey}.pub`, /^ssh-ed25519 .*\n/m.exec(said.toString())![0]);
    root.copy('/usr/sbin/dropbear', '/server/dropbear');
    const more = [...(banner ? ['-b', '/etc/banner'] : []), ...(forcedCommand ? ['-c', forcedCommand] : [])];
    return ['/server/dropbear', '-i', '-s', '-r', '/server/key', ...more];
  },
};

export type ServerName = keyof typeof INSTALLERS;

/** A server with only BusyBox in its root, and no SFTP unless that is asked for. It takes root. */
export async function startBoard(server: ServerName, options: BoardOptions = {}): Promise<Board> {
  const folder = newFolder();
  newKey(join(folder, 'user'), options.passphrase);
  let commandLine: string[];
  const root = new BusyBoxRoot(join(folder, 'root'), options, (root) => {
    root.write(`/home/${root.user}/.ssh/authorized_keys`, readFileSync(join(folder, 'user.pub')));
    if (options.banner) root.write('/etc/banner', options.banner);
    commandLine = INSTALLERS[server](root, join(folder, 'host'), options);
  });
  const sshd = await serve(folder, root.user, () => root.enter(commandLine));
  const { url, stop } = { ...sshd };
  return Object.assign(sshd, {
    root,
    url(path: string, port?: number) {
      const shared = /^.*\/hexink-test-\w+|^\/dev\/loop\d+$/.exec(path);
      if (shared) root.shared.add(shared[0]);
      return url(path, port);
    },
    stop() {
      for (const { pid } of root.processes()) {
        try {
          process.kill(pid, 'SIGKILL');
        } catch {
          // It has ended by itself.
        }
      }
      stop();
    },
  });
}
