import { Cancelled } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { CLOSED, type Channel, type StartTransport } from './channel.js';
import type { RemoteLocation } from './remote-location.js';
import { canAskUser } from './ssh-command.js';
import { startSsh, type Login, type SshProcess } from './ssh-process.js';

/** How long the far side may take to answer after it has printed something else. */
const AFTER_NOISE_MS = { sftp: 3000, shell: 15_000 } as const;
/** How long it may say nothing at all, once the user cannot be the one who is waited for. */
const LOGIN_SECONDS = 40;
const SSH_FAILED = 255;
const NOT_INSTALLED = /^hexink: (?:.*: )?(\S+): (?:command )?not found$/;
/** The first is from the shell that starts ssh. Dropbear's client has no status of its own for failures. */
const NEVER_LOGGED_IN = /^hexink: |^dbclient: Connection to/;

/** The login worked, but what was asked for did not start. */
export class NoService extends Error {
  constructor(
    /** The last line from the far side, if there was one. */
    readonly said: string | undefined,
    readonly hangs: boolean,
  ) {
    super();
  }
}

/** A session that uses a shared login has no reason to. */
const canPrompt = ({ mayPrompt, service, options }: Login): boolean =>
  mayPrompt && (service === 'none' || !options) && canAskUser();

const lastLineOf = (text: string): string | undefined =>
  text
    .split(/[\x00-\x1f]+/)
    .findLast((line) => line.trim() !== '')
    ?.trim();

function isFarSidesDoing({ service }: Login, reason: string, status: number | undefined): boolean {
  if (service === 'none') return false;
  // With LogLevel QUIET, ssh does not say that it was refused.
  if (status === SSH_FAILED)
    return /(subsystem|exec) request failed/.test(reason) || (reason === CLOSED && service === 'sftp');
  return status !== undefined && !NEVER_LOGGED_IN.test(reason);
}

/** Starts ssh, and waits for the far side to answer the channel's greeting. */
export async function greet<C extends Channel>(
  make: (start: StartTransport) => C,
  server: RemoteLocation,
  login: Login,
  job: Job,
): Promise<C> {
  let ssh: SshProcess | undefined;
  let failure: NoService | undefined;
  const channel = make(
    (listener) =>
      (ssh = startSsh(server, login, {
        received: (bytes) => listener.received(bytes),
        closed(reason, status) {
          const said = reason === CLOSED ? lastLineOf(channel.noise) : reason;
          if (isFarSidesDoing(login, reason, status)) failure ??= new NoService(said, false);
          listener.closed(reason.replace(NOT_INSTALLED, '$1 is not installed on this machine'));
        },
      })),
  );
  const giveUp = (): void => {
    failure = new NoService(lastLineOf(channel.noise), true);
    channel.close();
  };
  let afterNoise: NodeJS.Timeout | undefined;
  channel.heardNoise.subscribe(() => {
    ssh?.markLoggedIn();
    afterNoise ??= setTimeout(giveUp, AFTER_NOISE_MS[login.service === 'sftp' ? 'sftp' : 'shell']);
  });
  const silence = setInterval(() => {
    if (afterNoise || canPrompt(login)) return;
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
    ssh?.markLoggedIn();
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
