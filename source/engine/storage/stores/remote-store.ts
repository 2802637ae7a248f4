import { posix } from 'node:path';
import { Emitter, type Unsubscribe } from '../../base/emitter.js';
import { Cancelled, describeError, wrapError, HexinkError } from '../../base/errors.js';
import { Job } from '../../base/job.js';
import { chunkCache } from '../../document/chunk-cache.js';
import { Literal } from '../../document/pieces/literal.js';
import type { Origin } from '../../document/pieces/piece.js';
import { Rope } from '../../document/rope.js';
import { fingerprint } from '../save/fingerprint.js';
import { outsideChangeError, type OutsideChange } from '../sources/outside-change.js';
import { preserveOldGeneration } from '../ssh/preserve-old-generation.js';
import type { RemoteFile } from '../ssh/remote-file.js';
import { formatRemoteLocation, parseRemoteLocation, withLiteralPercents } from '../ssh/remote-location.js';
import { RemotePath } from '../ssh/remote-path.js';
import { backUpRemoteFile, createRemoteFile, saveOverRemoteFile } from '../ssh/remote-save.js';
import { SshSession } from '../ssh/session.js';
import { ignoreRefusal } from '../ssh/sftp-channel.js';
import type { SftpClient } from '../ssh/sftp-client.js';
import { remoteVersionOf, type Attributes } from '../ssh/sftp-packet.js';
import type { Refreshable, SourceOptions } from './source-options.js';
import type { SaveOptions, Store } from './store.js';
import { withinWindow } from './within-window.js';

const POLL_MS = 2000;

function outsideChangeBetween(
  before: Attributes | undefined,
  now: Attributes | undefined,
): OutsideChange | undefined {
  if (!before || !now) return before ? 'deleted' : now && 'created';
  if (remoteVersionOf(before) === remoteVersionOf(now)) return undefined;
  return now.size! < before.size! ? 'truncated' : 'changed';
}

/** A file on another machine, which may not exist yet. */
class RemoteStore implements Store, Refreshable {
  readonly identity: string;
  readonly grown = new Emitter();
  source: Origin = new Literal(new Uint8Array());
  writeProtection: string | undefined;
  /** The file as it was when `source` was its content. */
  private knownAttributes: Attributes | undefined;
  /** The file that `source` is a generation of. */
  private file: RemoteFile | undefined;
  /** SFTP gives times in whole seconds, so a save compares samples of the content too. */
  private knownFingerprint: number | undefined;
  /** A failed save has written to the file, so its time and size say nothing about other programs. */
  private hasOwnPartialWrite = false;
  private isBusy = false;
  private hasBackup = false;
  private polledAt = Date.now();
  private knownChange: OutsideChange | undefined;
  private readonly session: SshSession;
  private readonly stopWatching: Unsubscribe;

  constructor(
    readonly name: string,
    private readonly path: RemotePath,
    private readonly options: SourceOptions,
  ) {
    ({ identity: this.identity, session: this.session } = path.place);
    this.stopWatching = this.session.changed.subscribe(() => {
      // Chunks that could not be fetched deserve another try.
      if (this.session.isConnected) chunkCache.clear();
      this.grown.emit();
    });
  }

  get isNew(): boolean {
    return !this.knownAttributes;
  }

  get status(): string | undefined {
    return this.session.isConnected ? (this.knownAttributes ? undefined : 'new file') : 'disconnected';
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

  async load(job: Job, mayBeAbsent: boolean): Promise<void> {
    const attributes = await this.path.refresh({ ...this.options, job });
    if (!attributes && !mayBeAbsent) throw new Error('no such file or directory');
    if (attributes?.size === 0n && (await (await this.path.file!.reader()).read(0n, new Uint8Array(1))) > 0) {
      throw new Error('its size reads 0 although it has content; pipe it in: ssh HOST cat PATH | hexink');
    }
    if (!this.options.readOnly) this.writeProtection = await this.path.file?.writeProtection();
    await this.useCurrentFile(attributes);
  }

  save(content: Rope, options: SaveOptions, job: Job): Promise<void> {
    return this.withConnection('save', job, async (client) => {
      const { now, change } = await this.findChange(job);
      if (change && !options.force) throw outsideChangeError(this.name, change);
      const { file } = this.path;
      try {
        await this.write(client, content, options, job, now);
      } catch (error) {
        // Only the write itself reveals that a file of the same size and time has replaced ours. With --force, try
        // again.
        if (!options.force || file?.hasItsName !== false || error instanceof Cancelled) throw error;
        await this.write(client, content, options, job, (await this.findChange(job)).now);
      }
    });
  }

  close(): void {
    this.stopWatching();
    this.path.file?.releaseHandle();
  }

  private async write(
    client: SftpClient,
    content: Rope,
    options: SaveOptions,
    job: Job,
    now: Attributes | undefined,
  ): Promise<void> {
    const { path } = this;
    const { file } = path;
    const save = {
      client,
      content: withinWindow(this.name, content, file?.generation, options.window),
      options: { ...this.newFileOptions, ...options },
      job,
      leaveUnfinished: path.leaveUnfinished.bind(path),
      aboutToWrite: () => void ([this.hasOwnPartialWrite, file!.version] = [true, undefined]),
      checkNoOutsideChange: async (): Promise<void> => {
        const change = outsideChangeBetween(now, await path.stat());
        if (change) throw outsideChangeError(this.name, change);
        await file?.checkHasItsName();
      },
    };
    if (file && options.backup && !this.hasBackup) {
      await file.checkHasItsName();
      await backUpRemoteFile(file, save);
    }
    this.hasBackup ||= options.backup === true;
    if (!file) await createRemoteFile(path.place.path, save);
    const isReplaced = !file || (await saveOverRemoteFile(file, save));
    await this.useSavedFile(save.content, isReplaced);
    if (file && isReplaced) await preserveOldGeneration(file.generation, save.content, path.file!.generation);
  }

  private async withConnection(
    verb: string,
    job: Job,
    work: (client: SftpClient) => Promise<void>,
  ): Promise<void> {
    this.isBusy = true;
    try {
      await this.session.use(job, this.options.lendTerminal, work);
    } catch (error) {
      if (error instanceof Cancelled || this.session.isConnected)
        throw wrapError(`cannot ${verb} ${this.name}`, error);
      const cause = describeError(wrapError(`cannot ${verb} ${this.name}`, error));
      const retry = [
        { label: 'Cancel', commands: [] },
        { label: 'Try again', commands: ['save'] },
      ];
      throw new HexinkError(cause, verb === 'save' ? retry : []);
    } finally {
      this.isBusy = false;
    }
  }

  private async findChange(job: Job): Promise<{ now?: Attributes; change?: OutsideChange }> {
    const now = await this.path.refresh({ warn: this.options.warn, job });
    let change = this.hasOwnPartialWrite && now ? undefined : outsideChangeBetween(this.knownAttributes, now);
    change ??= this.replacement;
    if (
      !change &&
      this.knownFingerprint !== undefined &&
      this.knownFingerprint !== (await fingerprint(Rope.over(this.source)))
    ) {
      change = 'changed';
    }
    if (!change) [this.knownAttributes, this.hasOwnPartialWrite] = [now, false];
    this.knownChange = change;
    return { now, change };
  }

  private async useCurrentFile(attributes: Attributes | undefined): Promise<void> {
    const source = this.path.file?.generation ?? this.source;
    const knownFingerprint = this.options.readOnly ? undefined : await fingerprint(Rope.over(source));
    [this.source, this.knownAttributes, this.knownFingerprint] = [source, attributes, knownFingerprint];
    [this.file, this.hasOwnPartialWrite, this.knownChange] = [this.path.file, false, undefined];
  }

  /** The save has happened, so a connection that is lost now must not make it seem to have failed. */
  private async useSavedFile({ size }: Rope, isReplaced: boolean): Promise<void> {
    const { path } = this;
    const file = isReplaced ? path.replaceFile(size) : path.file!;
    [this.source, this.knownAttributes, this.knownFingerprint] = [file.generation, { size }, undefined];
    [this.file, this.hasOwnPartialWrite, file.version] = [file, true, undefined];
    try {
      const attributes = await file.attributes();
      // If another program has changed it already, the next save must report that.
      if (attributes.size !== size) return void (this.hasOwnPartialWrite = false);
      await this.useCurrentFile(attributes);
      file.version = this.version;
    } catch (error) {
      if (this.session.isConnected)
        this.options.warn?.(`${this.name} is saved, but: ${describeError(error)}`);
    }
  }
}

/** Also for a file that is not there yet, in a folder that is. */
async function remoteRealPathOf(client: SftpClient, path: string): Promise<string> {
  const real = await client.realPath(path).catch(ignoreRefusal);
  return real ?? posix.join(await client.realPath(posix.dirname(path)), posix.basename(path));
}

/** A name that really holds `%E9` is found under that spelling too, unless the name with that byte exists. */
async function remotePathOf(client: SftpClient, url: string): Promise<string> {
  const [{ path }, { path: literal }] = [
    parseRemoteLocation(url),
    parseRemoteLocation(withLiteralPercents(url)),
  ];
  const isLiteral = literal !== path && !(await client.stat(path)) && (await client.stat(literal));
  return remoteRealPathOf(client, isLiteral ? literal : path);
}

export async function openRemoteStore(url: string, options: SourceOptions): Promise<Store> {
  const location = parseRemoteLocation(url);
  const session = SshSession.of(location);
  const { job = new Job(), lendTerminal, create = false } = options;
  try {
    return await session.use(job, lendTerminal, async (client) => {
      const path = await remotePathOf(client, url);
      const identity = formatRemoteLocation({ ...location, path });
      const store = new RemoteStore(url, RemotePath.of({ name: url, identity, path, session }), options);
      await store.load(job, create && !location.path.endsWith('/')).catch((error: unknown) => {
        store.close();
        throw error;
      });
      return store;
    });
  } catch (error) {
    throw wrapError(`cannot open ${url}`, error);
  }
}
