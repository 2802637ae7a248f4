// The recovery log is a series of frames (state-folder/frames.ts). The keys below are stored on disk and must not
// be renamed. Offsets and lengths are decimal strings.
import type { Recipe } from '../../document/pieces/piece.js';
import type { Store } from '../stores/store.js';

export const LOG_FORMAT = 'hexink-log';
export const LOG_FORMAT_VERSION = 1;

/** The version of every device, since no time stamp tells when its content changes. */
export const DEVICE_VERSION = 'device';

/** A local file's version without its change time, which a rename alters. Other versions are returned as they are. */
export const withoutChangeTime = (version: string): string => version.replace(/^(\d+:\d+:-?\d+):\d+$/, '$1');

/** Origins are numbered: the file, the bytes copied into the log, then each one that the log defines. */
export const BASE = 0;
export const COPIES = 1;

/** Up to this size a file is known by a checksum of all its bytes; beyond it, by its version and samples. */
export const WHOLE_CHECK_LIMIT = 16n << 20n;

export type LoggedPiece = readonly [origin: number, start: string, length: string];

export interface LoggedOrigin extends Pick<Recipe, 'kind' | 'settings'> {
  /** The lengths of its blobs, which follow those of the origin before it in the frame's blob. */
  readonly blobs: readonly number[];
  readonly inputs: readonly (readonly LoggedPiece[])[];
}

export interface LoggedEdit {
  readonly offset: string;
  readonly removed: string;
  readonly pieces: readonly LoggedPiece[];
}

/** The checksum of the file's bytes near an edit. */
export type LoggedSample = readonly [offset: string, length: number, checksum: number];

/** Every field is optional, so that a frame says only what is new. */
export interface LogFields {
  /** These five are in the first frame. */
  readonly format?: string;
  readonly formatVersion?: number;
  readonly identity?: string;
  readonly uniqueId?: string;
  readonly size?: string;
  /** A version of the store whose bytes the edits apply to. */
  readonly version?: string;
  readonly fingerprint?: number;
  readonly checksum?: number;
  readonly witnesses?: readonly LoggedSample[];
  readonly origins?: readonly LoggedOrigin[];
  readonly edits?: readonly LoggedEdit[];
  /** The frame's blob is the copied bytes from this offset on. */
  readonly copiedAt?: string;
  /** The file was deleted, and its bytes stand among the copied ones from this offset on. */
  readonly baseAt?: string;
}

/** The name under which a store's logs are kept; undefined if its bytes could not be found again, as for a pipe. */
export function logIdentityOf(store: Store): string | undefined {
  if (store.identity) return store.version === undefined ? undefined : store.identity;
  return store.source.size === 0n && !store.grown && !store.save ? 'untitled' : undefined;
}
