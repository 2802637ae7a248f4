import { Cancelled, describeError } from '../../base/errors.js';
import type { Job } from '../../base/job.js';
import { Literal } from '../../document/pieces/literal.js';
import type { Origin } from '../../document/pieces/piece.js';
import type { Rope } from '../../document/rope.js';
import { outsideChangeError, type OutsideChange } from '../sources/outside-change.js';
import { remoteVersionOf, type Attributes, type RemoteClient } from '../ssh/remote-client.js';
import type { RemoteFile } from '../ssh/remote-file.js';
import { RemotePath } from '../ssh/remote-path.js';
import { RemoteRename } from '../ssh/remote-rename.js';
import {
  backUpRemoteFile,
  createRemoteFile,
  saveOverRemoteFile,
  type RemoteSave,
} from '../ssh/remote-save.js';
import type { RemotePlace } from '../ssh/remote-target.js';
import { ConnectedStore } from './connected-store.js';
import type { SourceOptions } from './source-options.js';
import type { SaveOptions, Store } from './store.js';
import { withinWindow } from './within-window.js';

const POLL_MS = 2000;

interface Findings {
  readonly now?: Attributes;
  readonly change?: OutsideChange;
  /** Of `source`, if it was taken. */
  readonly fingerprint?: number;
}

function outsideChangeBetween(
  before: Attributes | undefined,
  now: Attributes | undefined,
): OutsideChange | undefined {
  if (!before || !now) return before ? 'deleted' : now && 'created';
  if (remoteVersionOf(before) === remoteVersionOf(now)) return undefined;
  return now.size! < before.size! ? 'truncated' : 'changed';
}

/** A file on another machine, which may not exist yet. */
class RemoteStore extends ConnectedStore {
  source: Origin = new Literal(new Uint8Array());
  writeProtection: string | undefined;
  /** The file as it was when `source` was its content. */
  private knownAttributes: Attributes | undefined;
  /** The file that `source` is a generation of. */
  private file: RemoteFile | undefined;
  /** A failed save has written to the file, so its time and size say nothing about other programs. */
  private hasOwnPartialWrite = false;
  private hasBackup = false;
  private polledAt = Date.now();
  private knownChange: OutsideChange | undefined;

  constructor(
    private readonly path: RemotePath,
    name: string,
    options: SourceOptions,
  ) {
    super(name, path.place, options);
  }

  get isNew(): boolean {
    return !this.knownAttributes;
  }

  override get status(): string | undefined {
    return super.status ?? (this.knownAttributes ? undefined : 'new file');
  }

  get version(): string {
    return remoteVersionOf(this.knownAttributes);
  }

  get newFileOptions(): Store['newFileOptions'] {
    return this.knownAttributes?.mode === undefined
      ? undefined
      : { mode: (this.knownAttributes.mode & 0o777) | 0o600 };
  }

  private get replacement(): OutsideChange | undefined {
    return this.file === this.path.file ? undefined : 'replaced';
  }

  /** Returns the last known change, and asks the server at most every `POLL_MS`. */
  async outsideChange(): Promise<OutsideChange | undefined> {
    const isIdle = (): boolean =>
      !this.isBusy && !this.hasOwnPartialWrite && this.path.file?.mayReopen !== false;
    if (isIdle() && this.session.isConnected && Math.abs(Date.now() - this.polledAt) >= POLL_MS) {
      const { knownAttributes } = this;
      this.polledAt = Date.now();
      const now = await this.path.stat().catch(() => knownAttributes);
      if (isIdle() && knownAttributes === this.knownAttributes)
        this.knownChange = outsideChangeBetween(knownAttributes, now) ?? this.replacement;
    }
    return isIdle() ? this.knownChange : undefined;
  }

  refresh(job: Job): Promise<void> {
    return this.withConnection('reach', job, async () => void (await this.findChange(job)));
  }

  reload(job: Job): Promise<void> {
    return this.withConnection('open', job, () => this.load(job, this.isNew));
  }

  /** `found` is what the name led to a moment ago, if the caller has asked. */
  async load(job: Job, mayBeAbsent: boolean, found?: Attributes): Promise<void> {
    const { path, options } = this;
    const askProtection = (): Promise<string | undefined> | undefined =>
      options.readOnly ? undefined : this.session.client.writeProtection(path.place.path);
    const protection = found && askProtection();
    protection?.catch(() => undefined);
    const attributes = await path.refresh({ ...options, job, found });
    if (!attributes && !mayBeAbsent) throw new Error('no such file or directory');
    this.writeProtection = await job.wait(protection ?? (attributes && askProtection()));
    [this.source, this.knownAttributes] = [path.file?.generation ?? this.source, attributes];
    [this.file, this.hasOwnPartialWrite, this.knownChange] = [path.file, false, undefined];
    const { client } = this.session;
    const mayTidy = attributes && !options.readOnly && client.can('filter');
    const tidying = mayTidy
      ? new RemoteRename(path.place.path).clearLeftovers(client).catch(() => undefined)
      : undefined;
    await this.rememberSamples(job);
    if (!options.interactive) await job.wait(tidying);
  }

  save(content: Rope, options: SaveOptions, job: Job): Promise<void> {
    const save = async (client: RemoteClient): Promise<void> => {
      const findings = await this.findChange(job, true);
      if (findings.change && !options.force) throw outsideChangeError(this.name, findings.change);
      const { file } = this.path;
      try {
        await this.write(client, content, options, job, findings);
      } catch (error) {
        // Only the write itself reveals that a file of the same size and time has replaced ours. With --force, try
        // again.
        if (!options.force || file?.hasItsName !== false || error instanceof Cancelled) throw error;
        await this.write(client, content, options, job, await this.findChange(job));
      }
    };
    return this.withConnection(
      'save',
      job,
      (client) => this.path.file?.whileSaving(() => save(client)) ?? save(client),
    );
  }

  override close(): void {
    super.close();
    this.path.file?.releaseIfNamed();
  }

  private async write(
    client: RemoteClient,
    content: Rope,
    options: SaveOptions,
    job: Job,
    { now, fingerprint }: Findings,
  ): Promise<void> {
    const { path } = this;
    const { file } = path;
    const inspect = (named: Attributes | undefined): void => {
      const change = outsideChangeBetween(now, named);
      if (change) throw outsideChangeError(this.name, change);
    };
    const aboutToWrite = (): void => void ([this.hasOwnPartialWrite, file!.version] = [true, undefined]);
    const save: RemoteSave = {
      client,
      content: withinWindow(this.name, content, file?.generation, options.window),
      options: { ...this.newFileOptions, ...options },
      before: {
        version: remoteVersionOf(now),
        fingerprint: this.source === file?.generation ? fingerprint : undefined,
      },
      job,
      leaveUnfinished: path.leaveUnfinished.bind(path),
      checkNoOutsideChange: async (written) =>
        file ? file.checkHasItsName({ inspect, written, aboutToWrite }) : inspect(await path.stat()),
    };
    if (file && options.backup && !this.hasBackup) {
      await file.checkHasItsName();
      await backUpRemoteFile(file, save);
    }
    this.hasBackup ||= options.backup === true;
    const handOver = file
      ? await saveOverRemoteFile(file, save)
      : void (await createRemoteFile(path.place.path, save));
    const saved = file && !handOver ? file : path.replaceFile(save.content.size);
    if (handOver?.(saved.generation)) file!.releaseHandle();
    await this.useSavedFile(saved);
  }

  private async findChange(job: Job, checksNameLater: boolean = false): Promise<Findings> {
    const { file, knownFingerprint } = this;
    const generation = file?.generation;
    const early = knownFingerprint && file?.isOpen ? this.sample() : undefined;
    const now = await this.path.refresh({ warn: this.options.warn, job, checksNameLater });
    let change = this.hasOwnPartialWrite && now ? undefined : outsideChangeBetween(this.knownAttributes, now);
    change ??= this.replacement;
    const known = change ? undefined : await job.wait(knownFingerprint);
    // Samples from before a repair say nothing.
    const samples =
      known === undefined ? undefined : (file?.generation === generation && early) || this.sample();
    const fingerprint = await job.wait(samples);
    if (fingerprint !== known) change = 'changed';
    if (!change) [this.knownAttributes, this.hasOwnPartialWrite] = [now, false];
    this.knownChange = change;
    return { now, change, fingerprint };
  }

  /** The save has happened, so a connection that is lost now must not make it seem to have failed. */
  private async useSavedFile(file: RemoteFile): Promise<void> {
    const { size } = file.generation;
    [this.source, this.knownAttributes, this.knownFingerprint] = [file.generation, { size }, undefined];
    [this.file, this.hasOwnPartialWrite, this.knownChange, file.version] = [file, true, undefined, undefined];
    try {
      const { attributes, fingerprint } = await file.appearanceAfterSave();
      this.hasOwnPartialWrite = false;
      // If another program has changed it already, the next save must report that.
      if (attributes.size !== size) return;
      [this.knownAttributes, this.knownFingerprint] = [attributes, Promise.resolve(fingerprint)];
      [file.version, file.verifiedHandle] = [this.version, await file.reader()];
    } catch (error) {
      if (this.session.isConnected)
        this.options.warn?.(`${this.name} is saved, but: ${describeError(error)}`);
    }
  }
}

export async function openRemoteFileStore(
  place: RemotePlace,
  found: Attributes | undefined,
  options: SourceOptions,
  job: Job,
): Promise<Store> {
  const store = new RemoteStore(RemotePath.of(place), place.name, options);
  try {
    await store.load(job, options.create ?? false, found);
    return store;
  } catch (error) {
    store.close();
    throw error;
  }
}
