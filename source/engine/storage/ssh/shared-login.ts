import { join } from 'node:path';
import { existsSync } from '../system-calls.js';
import { makeTemporaryFolder, type TemporaryFolder } from '../temporary-folder.js';
import type { RemoteLocation } from './remote-location.js';
import { askSsh, isPlainSsh } from './ssh-command.js';

/** How long the login outlasts its last use. It has only to span the time between two starts of ssh. */
const PERSIST_SECONDS = 3;
/** A socket's path is short, and ssh reads spaces, quotes and `%` in it. */
const SUITABLE_FOLDER = /^[\w./-]{1,80}$/;

/** Lets the shell use the login that found no SFTP, through OpenSSH's control socket, so that a password is asked for once. */
export class SharedLogin {
  private readonly socket: string;

  private constructor(
    private readonly server: RemoteLocation,
    private readonly folder: TemporaryFolder,
  ) {
    this.socket = join(folder.path, 's');
  }

  /** Undefined if the command is not OpenSSH's own, or the user's settings name a control socket already. */
  static async prepare(server: RemoteLocation): Promise<SharedLogin | undefined> {
    const settings = isPlainSsh() ? await askSsh(server, ['-G']) : '';
    if (!/^controlmaster false$/m.test(settings) || /^controlpath /m.test(settings)) return undefined;
    try {
      const folder = makeTemporaryFolder();
      return SUITABLE_FOLDER.test(folder.path) ? new SharedLogin(server, folder) : void folder.remove();
    } catch {
      return undefined;
    }
  }

  /** Some file systems hold no sockets, and ssh then gives up. */
  static isToBlameFor(reason: string): boolean {
    return /muxserver_listen|unix_listener/.test(reason);
  }

  get options(): string[] {
    return ['ControlMaster=auto', `ControlPath=${this.socket}`, `ControlPersist=${PERSIST_SECONDS}`];
  }

  /** True once ssh has logged in. */
  get isUp(): boolean {
    return existsSync(this.socket);
  }

  /** On a silent link the login would never end by itself, and might deliver stale writes much later. */
  end(): void {
    if (!this.isUp) return this.folder.remove();
    void askSsh(this.server, ['-S', this.socket, '-O', 'exit']).then(() => this.folder.remove());
  }
}
