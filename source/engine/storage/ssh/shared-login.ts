import { join } from 'node:path';
import { cleanUpOnExit } from '../exit-cleanup.js';
import { existsSync } from '../system-calls.js';
import { makeTemporaryFolder, type TemporaryFolder } from '../temporary-folder.js';
import { Channel, type StartTransport } from './channel.js';
import type { RemoteLocation } from './remote-location.js';
import { askSsh, isPlainSsh } from './ssh-command.js';

const POLL_MS = 4;
/** A socket's path is short, and ssh reads spaces, quotes and `%` in it. */
const SUITABLE_FOLDER = /^[\w./-]{1,80}$/;

const socketIn = ({ path }: TemporaryFolder): string => join(path, 's');

/** Undefined if the command is not OpenSSH's own, or the user's settings name a control socket already. */
export async function folderForSharing(server: RemoteLocation): Promise<TemporaryFolder | undefined> {
  const settings = isPlainSsh() ? await askSsh(server, ['-G']) : '';
  if (!/^controlmaster false$/m.test(settings) || /^controlpath /m.test(settings)) return undefined;
  try {
    const folder = makeTemporaryFolder();
    return SUITABLE_FOLDER.test(folder.path) ? folder : void folder.remove();
  } catch {
    return undefined;
  }
}

export const sharingOptions = (folder: TemporaryFolder, isMaster: boolean): string[] => [
  `ControlMaster=${isMaster ? 'yes' : 'no'}`,
  `ControlPath=${socketIn(folder)}`,
  'ControlPersist=no',
];

/** Some file systems hold no sockets, and ssh then gives up. */
export const isSocketFailure = (reason: string): boolean => /muxserver_listen|unix_listener/.test(reason);

/**
 * An ssh that only logs in. SFTP is tried through its control socket and then the shell, so that there is one
 * connection, and a password is asked for once.
 */
export class SharedLogin extends Channel {
  readonly ready: Promise<void>;

  constructor(
    start: StartTransport,
    private readonly folder: TemporaryFolder,
  ) {
    super(start);
    this.ended.subscribe(cleanUpOnExit(() => this.close()));
    let timer: NodeJS.Timeout;
    this.ready = new Promise<void>((resolve, reject) => {
      timer = setInterval(
        () => existsSync(socketIn(folder)) && !this.lost && resolve(this.markAnswered(0)),
        POLL_MS,
      );
      this.send(0, new Uint8Array(), { reject, patience: 'endless' });
    }).finally(() => clearInterval(timer));
  }

  /** From now on it ends with the session that it carries, even if this program is killed. */
  async stopSharing(server: RemoteLocation): Promise<void> {
    await askSsh(server, ['-S', socketIn(this.folder), '-O', 'stop']);
  }

  protected take(): void {}
}
