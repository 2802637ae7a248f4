import { Emitter, type Unsubscribe } from '../../base/emitter.js';
import { Cancelled, describeError, HexinkError, wrapError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { chunkCache } from '../../document/chunk-cache.js';
import type { Origin } from '../../document/pieces/piece.js';
import { Rope } from '../../document/rope.js';
import { fingerprint } from '../save/fingerprint.js';
import type { RemoteClient } from '../ssh/remote-client.js';
import type { RemotePlace } from '../ssh/remote-target.js';
import type { SshSession } from '../ssh/session.js';
import type { Refreshable, SourceOptions } from './source-options.js';
import type { Store } from './store.js';

/** What a remote file and a remote disk have in common: a connection that may be lost and made again. */
export abstract class ConnectedStore implements Store, Refreshable {
  readonly identity: string;
  readonly grown = new Emitter();
  abstract source: Origin;
  /** Samples of `source`, which a save compares: times come in whole seconds, and a disk has none. */
  protected knownFingerprint: Promise<number | undefined> | undefined;
  protected isBusy = false;
  protected readonly session: SshSession;
  private readonly stopWatching: Unsubscribe;

  constructor(
    readonly name: string,
    place: RemotePlace,
    protected readonly options: SourceOptions,
  ) {
    ({ identity: this.identity, session: this.session } = place);
    this.stopWatching = this.session.changed.subscribe(() => {
      // Chunks that could not be fetched deserve another try.
      if (this.session.isConnected) chunkCache.clear();
      this.grown.emit();
    });
  }

  get status(): string | undefined {
    return this.session.isConnected ? undefined : 'disconnected';
  }

  abstract refresh(job: Job): Promise<void>;

  close(): void {
    this.stopWatching();
  }

  /** It may fail with nobody waiting for it. */
  protected sample(): Promise<number> {
    const samples = fingerprint(Rope.over(this.source));
    samples.catch(() => undefined);
    return samples;
  }

  /** The first screen does not wait for the samples: its own bytes travel with them. */
  protected async rememberSamples(job: Job): Promise<void> {
    const samples = this.options.readOnly ? undefined : this.sample();
    this.knownFingerprint = samples?.catch(() => undefined);
    if (!this.options.interactive) await job.wait(samples);
  }

  protected async withConnection(
    verb: string,
    job: Job,
    work: (client: RemoteClient) => Promise<void>,
  ): Promise<void> {
    this.isBusy = true;
    try {
      await this.session.use(job, this.options, work);
    } catch (error) {
      const failure = wrapError(`cannot ${verb} ${this.name}`, error);
      if (error instanceof Cancelled || this.session.isConnected) throw failure;
      const retry = [
        { label: 'Cancel', commands: [] },
        { label: 'Try again', commands: ['save'] },
      ];
      throw new HexinkError(describeError(failure), verb === 'save' ? retry : []);
    } finally {
      this.isBusy = false;
    }
  }
}
