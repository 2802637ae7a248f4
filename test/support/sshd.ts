import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';

const LOOPBACK = '127.0.0.1';

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, LOOPBACK), 'listening');
  return (server.address() as AddressInfo).port;
}

export interface Sshd {
  /** The value of HEXINK_SSH that logs in to this server, and reads none of the user's settings. */
  readonly command: string;
  readonly port: number;
  /** Bytes that have crossed the wire, both ways. */
  traffic: number;
  /** Every connection is cut when `traffic` passes this. */
  cutAt: number;
  /** The open connections take what is sent, and deliver nothing. */
  stall(): void;
  url(path: string): string;
  cut(): void;
  stop(): void;
}

/**
 * OpenSSH's server on loopback, with keys and settings of its own. Each connection gets an `sshd -i` behind a
 * relay that counts bytes and can be cut, so the caller must not block its event loop while a client runs.
 */
export async function startSshd({ sftpFlags = '', passphrase = '' } = {}): Promise<Sshd> {
  const folder = mkdtempSync(join(tmpdir(), 'hexink-sshd-'));
  const at = (name: string): string => join(folder, name);
  for (const key of ['host', 'user'])
    execFileSync('ssh-keygen', [
      '-q',
      '-t',
      'ed25519',
      '-N',
      key === 'user' ? passphrase : '',
      '-f',
      at(key),
    ]);
  writeFileSync(at('known'), `test ${readFileSync(at('host.pub'), 'utf8')}`);
  const write = (name: string, ...lines: string[]): void => writeFileSync(at(name), `${lines.join('\n')}\n`);
  write(
    'server.conf',
    `HostKey ${at('host')}`,
    `AuthorizedKeysFile ${at('user.pub')}`,
    'AuthenticationMethods publickey',
    'StrictModes no',
    'KexAlgorithms curve25519-sha256',
    `Subsystem sftp internal-sftp ${sftpFlags}`,
  );
  write(
    'client.conf',
    `HostName ${LOOPBACK}`,
    `IdentityFile ${at('user')}`,
    'IdentitiesOnly yes',
    'IdentityAgent none',
    'HostKeyAlias test',
    `UserKnownHostsFile ${at('known')}`,
  );
  // Started by root, sshd wants the empty folder that its service would have made.
  if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });

  const clients = new Set<Socket>();
  const backEnd = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
    const args = ['-i', '-f', at('server.conf'), '-E', at('log')];
    spawn('/usr/sbin/sshd', args, { stdio: [socket, socket, 'ignore'] }).unref();
    socket.destroy();
  });
  const backEndPort = await listen(backEnd);
  const relay = createServer({ noDelay: true }, (client) => {
    const server = connect({ port: backEndPort, host: LOOPBACK, noDelay: true });
    for (const [from, to] of [
      [client, server],
      [server, client],
    ] as const) {
      clients.add(from);
      from.on('data', ({ length }) => (sshd.traffic += length) > sshd.cutAt && sshd.cut());
      from.pipe(to).on('error', () => undefined);
      from.on('close', () => (clients.delete(from), to.destroy()));
    }
  });
  const port = await listen(relay);
  const sshd: Sshd = {
    command: `ssh -F '${at('client.conf')}'`,
    port,
    traffic: 0,
    cutAt: Infinity,
    stall: () => clients.forEach((socket) => socket.cork()),
    url: (path) => `ssh://${userInfo().username}@${LOOPBACK}:${port}${path}`,
    cut() {
      sshd.cutAt = Infinity;
      for (const socket of clients) socket.destroy();
    },
    stop() {
      sshd.cut();
      relay.close();
      backEnd.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  return sshd;
}
