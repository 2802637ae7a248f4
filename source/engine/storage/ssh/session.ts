import { Emitter } from '../../base/emitter.js';
import { Cancelled } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import type { RemoteAccess } from '../stores/source-options.js';
import { ConnectionLost } from './channel.js';
import { connect } from './connect.js';
import type { RemoteClient } from './remote-client.js';
import type { RemoteDisk } from './remote-disk.js';
import type { RemoteLocation } from './remote-location.js';
import type { RemotePath } from './remote-path.js';
import { ShellClient } from './shell-client.js';

const NEEDS_A_PROMPT = /denied|verification|authenticat|pass(word|phrase)|closed by UNKNOWN/i;
const GRACE_MS = 3000;

const sessions = new Map<string, SshSession>();

/** The connection to one server, shared by all its files, and made again on request once it is lost. */
export class SshSession {
  /** Fires when the connection has been lost or made. */
  readonly changed = new Emitter();
  /** Those that have been opened on this server, by path. */
  readonly paths = new Map<string, RemotePath>();
  readonly disks = new Map<string, RemoteDisk>();
  private current: RemoteClient | undefined;
  private connecting: Promise<void> | undefined;

  private constructor(
    private readonly server: RemoteLocation,
    private readonly isSudo: boolean,
  ) {}

  static of(location: RemoteLocation, isSudo: boolean): SshSession {
    const key = JSON.stringify([location.user, location.host, location.port, isSudo, process.env.HEXINK_SSH]);
    if (!sessions.has(key)) sessions.set(key, new SshSession(location, isSudo));
    return sessions.get(key)!;
  }

  get isConnected(): boolean {
    return this.current !== undefined && !this.current.channel.lost;
  }

  /** Those of the last connection, even once it is lost. */
  get costs(): Pick<RemoteClient, 'largestRead' | 'cheapGap'> {
    return this.current ?? {};
  }

  /** Throws while there is no connection. */
  get client(): RemoteClient {
    if (this.isConnected) return this.current!;
    throw this.current?.channel.lost ?? new ConnectionLost('not connected');
  }

  /**
   * Connects if need be, and runs `work`, whose first requests must change nothing. A connection that died while
   * idle shows it only by answering none of them, and the work then starts again on a new one.
   */
  async use<T>(job: Job, access: RemoteAccess, work: (client: RemoteClient) => Promise<T>): Promise<T> {
    if (job.cancelled) throw new Cancelled();
    if (this.isConnected) {
      const { channel } = this.client;
      const { answered } = channel;
      try {
        return await this.run(job, work);
      } catch (error) {
        if (job.cancelled || !channel.lost || channel.answered > answered) throw error;
      }
    }
    if (!this.isConnected)
      await (this.connecting ??= this.connect(job, access).finally(() => (this.connecting = undefined)));
    return this.run(job, work);
  }

  /** Cancelled work goes on, to put things back, for as long as the server answers. Then the connection is cut. */
  private async run<T>(job: Job, work: (client: RemoteClient) => Promise<T>): Promise<T> {
    const { client } = this;
    const { channel } = client;
    let isDone = false;
    const cutIfSilent = (): void => {
      const { answered } = channel;
      setTimeout(() => {
        if (channel.isWaiting && channel.answered === answered) channel.close();
        else if (!isDone) cutIfSilent();
      }, GRACE_MS).unref();
    };
    job.signal.addEventListener('abort', cutIfSilent);
    try {
      return await work(client);
    } finally {
      isDone = true;
      job.signal.removeEventListener('abort', cutIfSilent);
    }
  }

  /** While the screen shows, it first tries without prompts, which leaves the screen and the keys alone. */
  private async connect(job: Job, { lendTerminal, isScreenShown }: RemoteAccess): Promise<void> {
    if (!lendTerminal) return this.startConnection(job, true);
    try {
      if (this.current || isScreenShown) return await this.startConnection(job, false);
    } catch (error) {
      if (!(error instanceof ConnectionLost && NEEDS_A_PROMPT.test(error.message))) throw error;
    }
    await lendTerminal(() => this.startConnection(job, true));
  }

  private async startConnection(job: Job, mayPrompt: boolean): Promise<void> {
    const service = this.isSudo ? 'sudo' : this.current instanceof ShellClient ? 'shell' : 'sftp';
    this.current = await connect(this.server, { service, mayPrompt }, job);
    this.current.channel.ended.subscribe(() => this.changed.emit());
    this.changed.emit();
  }
}
