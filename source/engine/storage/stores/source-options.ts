import type { Job } from '../../base/job.js';
import type { Mappings } from '../process/mappings.js';
import type { OpenOptions, Store } from './store.js';

/** How to log in for an `ssh://` URL. */
export interface RemoteAccess {
  /** The far side runs under `sudo -n`. */
  readonly sudo?: boolean;
  /** Gives the terminal to `work`, so that ssh can ask for a password. Absent if the terminal is free anyway. */
  readonly lendTerminal?: (work: () => Promise<void>) => Promise<void>;
  /** Lending the terminal would take the screen away, so that is done only if ssh has something to ask. */
  readonly isScreenShown?: boolean;
}

/** What opening needs to know for sources other than regular files. */
export interface SourceOptions extends OpenOptions, RemoteAccess {
  /** Only part of a stream may be needed: return at once, and read what `StreamLoader.waitForSize` asks for. */
  readonly partial?: boolean;
  /** The result goes to `-o`, so edits make sense although they cannot be written back. */
  readonly hasOutput?: boolean;
  /** It is opened only to be written over. */
  readonly isOutput?: boolean;
}

let isSudoForAll = false;

/** `--sudo`: from now on it holds for every `ssh://` URL that the program opens. */
export function useSudoForAll(): void {
  isSudoForAll = true;
}

export const usesSudo = ({ sudo }: RemoteAccess): boolean => isSudoForAll || sudo === true;

/** Reads a stream into its store, only as far as it is asked to. */
export interface StreamLoader {
  readonly ended: boolean;
  /** True unless it is a pipe: never wait for its end. */
  readonly mayBeEndless: boolean;
  /** A fair amount to read at a time. */
  readonly step: bigint;
  /** Reads in the background until there are `size` bytes. */
  request(size: bigint): void;
  /** Settles once there are `size` bytes or the stream has ended. It throws if the stream broke before. */
  waitForSize(size: bigint, job: Job): Promise<void>;
}

export interface StreamingStore extends Store {
  readonly loader: StreamLoader;
}

/** Undefined if the store has all its bytes. */
export function pendingLoader(store: Store): StreamLoader | undefined {
  const { loader } = store as Partial<StreamingStore>;
  return loader?.ended ? undefined : loader;
}

/** A store that can reconnect. */
export interface Refreshable {
  refresh(job: Job): Promise<void>;
}

/** The memory of a running process. */
export interface HasMappings {
  readonly mappings: Mappings;
}

export const mappingsOf = (store: Store): Mappings | undefined => (store as Partial<HasMappings>).mappings;
