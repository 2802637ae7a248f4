// Logs in, and finds out whether the server speaks SFTP or only has a shell.
import { Cancelled } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { quoted } from '../../base/text/format.js';
import { CLOSED, ConnectionLost, type Channel, type StartTransport } from './channel.js';
import type { RemoteClient } from './remote-client.js';
import type { RemoteLocation } from './remote-location.js';
import { SftpChannel } from './sftp-channel.js';
import { SftpClient } from './sftp-client.js';
import { SharedLogin } from './shared-login.js';
import { ShellChannel } from './shell-channel.js';
import { ShellClient } from './shell-client.js';
import { canAskUser } from './ssh-command.js';
import { startSsh, type Login, type SshProcess } from './ssh-process.js';

/** How long the far side may take to answer after it has printed something else. */
const AFTER_NOISE_MS = { sftp: 3000, shell: 15_000, sudo: 15_000 } as const;
/** How long it may say nothing at all, once the user cannot be the one who is waited for. */
const LOGIN_SECONDS = 40;
const SSH_FAILED = 255;
/** The first is from the shell that starts ssh. Dropbear's client has no status of its own for failures. */
const NEVER_LOGGED_IN = /^hexink: |^dbclient: Connection to/;

/** The login worked, but what was asked for did not start. */
class NoService extends Error {
  constructor(
    /** The last line from the far side, if there was one. */
    readonly said: string | undefined,
    readonly hangs: boolean,
  ) {
    super();
  }
}

const canPrompt = ({ mayPrompt }: Login): boolean => mayPrompt && canAskUser();

const lastLineOf = (text: string): string | undefined =>
  text
    .split(/[\x00-\x1f]+/)
    .findLast((line) => line.trim() !== '')
    ?.trim();

function isFarSidesDoing(reason: string, status: number | undefined): boolean {
  // With LogLevel QUIET, ssh does not say that it was refused.
  if (status === SSH_FAILED) return /(subsystem|exec) request failed/.test(reason) || reason === CLOSED;
  return status !== undefined && !NEVER_LOGGED_IN.test(reason);
}

/** Starts ssh, and waits for the far side to answer the channel's greeting. */
async function greet<C extends Channel>(
  Kind: new (start: StartTransport) => C,
  server: RemoteLocation,
  login: Login,
  job: Job,
  shared?: SharedLogin,
): Promise<C> {
  let ssh: SshProcess | undefined;
  let failure: NoService | undefined;
  const channel = new Kind(
    (listener) =>
      (ssh = startSsh(
        server,
        { ...login, options: shared?.options },
        {
          received: (bytes) => listener.received(bytes),
          closed(reason, status) {
            const said = reason === CLOSED ? lastLineOf(channel.noise) : reason;
            if (isFarSidesDoing(reason, status)) failure ??= new NoService(said, false);
            listener.closed(reason);
          },
        },
      )),
  );
  const giveUp = (): void => {
    failure = new NoService(lastLineOf(channel.noise), true);
    channel.close();
  };
  let afterNoise: NodeJS.Timeout | undefined;
  channel.heardNoise.subscribe(() => (afterNoise ??= setTimeout(giveUp, AFTER_NOISE_MS[login.service])));
  const silence = setInterval(() => {
    if (afterNoise || (canPrompt(login) && !shared?.isUp)) return;
    channel.close(
      `no answer in ${LOGIN_SECONDS} seconds; the host is out of reach, or the login is not a shell`,
    );
  }, LOGIN_SECONDS * 1000);
  const hangUp = (): void => channel.close();
  const cancel = (): void => job.cancel();
  job.signal.addEventListener('abort', hangUp);
  // ssh ignores Ctrl+C, and would go on asking for a password after this program had gone.
  process.on('SIGINT', cancel);
  try {
    await channel.ready;
    return channel;
  } catch (error) {
    // While it prompts, ssh has the terminal, and discards what is typed as it lets go.
    if (job.cancelled && login.mayPrompt) await ssh?.exited();
    throw job.cancelled ? new Cancelled() : (failure ?? error);
  } finally {
    clearTimeout(afterNoise);
    clearInterval(silence);
    job.signal.removeEventListener('abort', hangUp);
    process.off('SIGINT', cancel);
  }
}

function whyNoShell({ said = '', hangs }: NoService, isSudo: boolean): string {
  if (isSudo && /^sudo\b.*(password|authentication) is required/.test(said))
    return 'sudo on the server wants a password, and --sudo works only where it needs none';
  if (isSudo && /\bsudo: .*not found/.test(said)) return 'the server has no sudo';
  if (isSudo && /^sudo\b|sudoers|not allowed to/.test(said))
    return `sudo on the server refuses: ${quoted(said)}`;
  const problem = `${isSudo ? '' : 'the server has no SFTP, and '}the login is not a shell`;
  return `${problem}${hangs ? ', or its login script hangs' : ''}${said && `; it said ${quoted(said)}`}`;
}

async function connectToShell(
  server: RemoteLocation,
  login: Login,
  job: Job,
  shared?: SharedLogin,
): Promise<ShellClient> {
  const channel = await greet(ShellChannel, server, login, job, shared).catch((error: unknown) => {
    throw error instanceof NoService ? new Error(whyNoShell(error, login.service === 'sudo')) : error;
  });
  try {
    return new ShellClient(channel, (await channel.ready).said);
  } catch (error) {
    channel.close();
    throw error;
  }
}

async function connectToEither(
  server: RemoteLocation,
  login: Login,
  job: Job,
  shared?: SharedLogin,
): Promise<RemoteClient> {
  try {
    return new SftpClient(await greet(SftpChannel, server, login, job, shared));
  } catch (error) {
    if (!(error instanceof NoService)) throw error;
    return connectToShell(server, { ...login, service: 'shell' }, job, shared);
  }
}

/** With the service `sftp`, it takes the shell where the server has no SFTP. */
export async function connect(server: RemoteLocation, login: Login, job: Job): Promise<RemoteClient> {
  if (login.service !== 'sftp') return connectToShell(server, login, job);
  const shared = canPrompt(login) ? await SharedLogin.prepare(server) : undefined;
  try {
    const client = await connectToEither(server, login, job, shared);
    client.channel.ended.subscribe(() => shared?.end());
    return client;
  } catch (error) {
    shared?.end();
    if (shared && error instanceof ConnectionLost && SharedLogin.isToBlameFor(error.message))
      return connectToEither(server, login, job);
    throw error;
  }
}
