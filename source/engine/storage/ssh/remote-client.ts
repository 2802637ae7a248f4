// What saving needs of a server. SFTP and the shell both give it.
import type { Channel } from './channel.js';

export const FileType = { regular: 0o100000, folder: 0o40000, block: 0o60000, character: 0o20000 } as const;
const TYPE_BITS = 0o170000;
/** Every device's size is a multiple of it. */
export const SECTOR = 512n;

export interface Attributes {
  readonly size?: bigint;
  readonly owner?: readonly [uid: number, gid: number];
  readonly mode?: number;
  /** In whole seconds. */
  readonly modified?: number;
  readonly accessed?: number;
  /** Only the shell tells this and those below. */
  readonly inode?: string;
  readonly links?: number;
  readonly hasAccessList?: boolean;
  readonly device?: readonly [major: number, minor: number];
}

export type SizedAttributes = Attributes & { readonly size: bigint };

export const typeOf = ({ mode = FileType.regular }: Attributes): number => mode & TYPE_BITS;

export const remoteVersionOf = (attributes: Attributes | undefined): string =>
  attributes ? `${attributes.size}:${attributes.modified}` : 'absent';

/** The server said no. The connection is still good. */
export class Refusal extends Error {
  constructor(
    message: string,
    /** `failure` is what SFTP says of a full or read-only disk, a running program and a bad sector alike. */
    readonly kind: 'absent' | 'denied' | 'end' | 'failure' | 'other',
  ) {
    super(message);
  }
}

export const UNEXPLAINED_FAILURE = 'the server reports a failure, such as a full disk';
export const NOT_STORED = 'the server did not store what was written';

/** For `catch`, where the work can do without what the server refuses. */
export function ignoreRefusal(error: unknown): undefined {
  if (error instanceof Refusal) return undefined;
  throw error;
}

/** Gives undefined in place of a refusal of this kind. */
export function undefinedOn<T>(kind: Refusal['kind'], request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof Refusal && error.kind === kind) return undefined;
    throw error;
  });
}

/** Why a trial of writing shows that this user may not, if it does. */
export function denialOf(trial: Promise<unknown>): Promise<string | undefined> {
  return trial.then(
    () => undefined,
    (error: unknown) =>
      error instanceof Refusal && error.kind === 'denied' ? error.message : ignoreRefusal(error),
  );
}

export function releaseOnceOpen(opening: Promise<RemoteHandle> | undefined): void {
  opening?.then((handle) => handle.release()).catch(() => undefined);
}

/** An open remote file. Requests are sent as they are made and take effect in that order, so none need wait for another. */
export interface RemoteHandle {
  readonly client: RemoteClient;
  /** The most that one `write` takes. */
  readonly writeSize: number;
  /** True if `write` itself makes sure that the bytes arrived. */
  readonly checksWrites: boolean;
  /** Reads until `target` is full or the file ends, and returns how many bytes came. */
  read(offset: bigint, target: Uint8Array): Promise<number>;
  /** Reads on from the last call, for a file whose content is made as it is read. Empty at the end. */
  readNext(): Promise<Uint8Array>;
  /** Whether a device has a byte there, readable or not. The offset is that of a sector. */
  reaches(offset: bigint): Promise<boolean>;
  /** It has copied `bytes` by the time it returns its promise. */
  write(offset: bigint, bytes: Uint8Array): Promise<void>;
  /** Copies on the server. It needs `can('copy')`. */
  copyFrom(source: this, from: bigint, length: bigint, to: bigint): Promise<void>;
  stat(): Promise<SizedAttributes>;
  set(attributes: Attributes): Promise<void>;
  /** Does nothing on a server that cannot. */
  sync(): Promise<void>;
  /** It may have to store all that was written first. The handle is gone even if this fails. */
  close(): Promise<void>;
  /** Closes a handle that has written nothing, and waits for no answer. */
  release(): void;
}

export interface FolderEntry {
  readonly name: string;
  /** A regular file's count of hard links, where only a listing tells it. */
  readonly links?: number;
}

/** The file operations of one connection. */
export interface RemoteClient {
  readonly channel: Channel;
  /** How much a scan should ask for at a time, if more than usual. */
  readonly largestRead?: number;
  /** See `SaveTarget.cheapGap`. */
  readonly cheapGap?: bigint;
  /** `filter`: a listing costs no more than the entries that are asked for. */
  can(ability: 'copy' | 'replace' | 'link' | 'filter'): boolean;
  /** A handle for writing reads too. */
  open(path: string, access: 'read' | 'write'): Promise<RemoteHandle>;
  /** Makes a temporary file, and fails if the path exists. */
  create(path: string, mode: number): Promise<RemoteHandle>;
  /** Undefined if there is no such file. */
  stat(path: string, options?: { followsLink?: boolean }): Promise<Attributes | undefined>;
  realPath(path: string): Promise<string>;
  /** Why this user may not write the file, if that is so. */
  writeProtection(path: string): Promise<string | undefined>;
  remove(path: string): Promise<void>;
  /** Fails if `to` exists, unless it `can('replace')`. */
  rename(from: string, to: string): Promise<void>;
  /** Gives a file a temporary second name. It needs `can('link')`. */
  link(from: string, to: string): Promise<void>;
  /** Undefined if the server cannot tell. */
  freeSpace(path: string): Promise<bigint | undefined>;
  /** At least the entries whose names start with `prefix`. */
  list(folder: string, prefix: string): AsyncIterable<FolderEntry>;
}
