import { Emitter } from '../../base/emitter.js';
import { Cancelled } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import type { SourceOptions } from '../stores/source-options.js';
import type { RemoteLocation } from './remote-location.js';
import type { RemotePath } from './remote-path.js';
import { ConnectionLost, SftpChannel } from './sftp-channel.js';
import { SftpClient } from './sftp-client.js';
import { startSsh, type SshProcess } from './ssh-process.js';

const NEEDS_A_PROMPT = /denied|verification|authenticat|pass(word|phrase)|closed by UNKNOWN/i;
/** How long cancelled work may go on, to put things back, before the connection is cut. */
const GRACE_MS = 3000;

const sessions = new Map<string, SshSession>();

/** The connection to one server, shared by all its files, and made again on request once it is lost. */
export class SshSession {
  /** Fires when the connection has been lost or made. */
  readonly changed = new Emitter();
  /** Those that have been opened on this server, by path. */
  readonly paths = new Map<string, RemotePath>();
  private current: SftpClient | undefined;
  private connecting: Promise<void> | undefined;

  private constructor(private readonly server: RemoteLocation) {}

  static of(location: RemoteLocation): SshSession {
    const key = JSON.stringify([location.user, location.host, location.port, process.env.HEXINK_SSH]);
    if (!sessions.has(key)) sessions.set(key, new SshSession(location));
    return sessions.get(key)!;
  }

  get isConnected(): boolean {
    return this.current !== undefined && !this.current.channel.lost;
  }

  /** Throws while there is no connection. */
  get client(): SftpClient {
    if (this.isConnected) return this.current!;
    throw this.current?.channel.lost ?? new ConnectionLost('not connected');
  }

  /**
   * Connects if need be, and runs `work`. If the job is cancelled and the server stays silent, the connection is
   * cut.
   */
  async use<T>(
    job: Job,
    lendTerminal: SourceOptions['lendTerminal'],
    work: (client: SftpClient) => Promise<T>,
  ): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const cutSoon = (): void => void (timer = setTimeout(() => this.current?.channel.close(), GRACE_MS));
    job.signal.addEventListener('abort', cutSoon);
    try {
      if (job.cancelled) throw new Cancelled();
      // A connection that died while idle shows it only when it is used.
      if (this.isConnected) await this.client.realPath('.').catch(() => undefined);
      await job.checkpoint();
      if (!this.isConnected) {
        await (this.connecting ??= this.connect(job, lendTerminal).finally(
          () => (this.connecting = undefined),
        ));
      }
      return await work(this.client);
    } finally {
      clearTimeout(timer);
      job.signal.removeEventListener('abort', cutSoon);
    }
  }

  /** A lost connection is first tried again without prompts, which leaves the screen and the keys alone. */
  private async connect(job: Job, lendTerminal: SourceOptions['lendTerminal']): Promise<void> {
    if (!lendTerminal) return this.startConnection(job, true);
    try {
      if (this.current) return await this.startConnection(job, false);
    } catch (error) {
      if (!(error instanceof ConnectionLost && NEEDS_A_PROMPT.test(error.message))) throw error;
    }
    await lendTerminal(() => this.startConnection(job, true));
  }

  private async startConnection(job: Job, mayPrompt: boolean): Promise<void> {
    let ssh: SshProcess | undefined;
    const channel = new SftpChannel((listener) => (ssh = startSsh(this.server, mayPrompt, listener)));
    const hangUp = (): void => channel.close();
    const cancel = (): void => job.cancel();
    job.signal.addEventListener('abort', hangUp);
    // ssh ignores Ctrl+C, and would go on asking for a password after this program had gone.
    process.on('SIGINT', cancel);
    try {
      await channel.ready;
    } catch (error) {
      // While it prompts, ssh has the terminal, and discards what is typed as it lets go.
      if (job.cancelled && mayPrompt) await ssh?.exited();
      throw job.cancelled ? new Cancelled() : error;
    } finally {
      job.signal.removeEventListener('abort', hangUp);
      process.off('SIGINT', cancel);
    }
    this.current = new SftpClient(channel);
    channel.ended.subscribe(() => this.changed.emit());
    this.changed.emit();
  }
}
