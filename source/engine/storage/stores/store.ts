// The interface that every kind of source implements. open-store.ts picks the implementation.
import type { Emitter } from '../../base/emitter.js';
import type { Job } from '../../base/job.js';
import type { MaybePromise } from '../../base/maybe-promise.js';
import type { Range } from '../../base/range.js';
import type { AddressMap } from '../../document/byte-source.js';
import type { Change } from '../../document/change.js';
import type { Document } from '../../document/document.js';
import type { Origin } from '../../document/pieces/piece.js';
import type { Rope } from '../../document/rope.js';
import type { Producer } from '../content.js';
import type { Inputs } from '../same-file.js';
import type { OutsideChange } from '../sources/outside-change.js';

export interface OpenOptions {
  /** Never write to it, not even to finish an interrupted save. */
  readonly readOnly?: boolean;
  /** Devices and processes are read-only without this. */
  readonly writable?: boolean;
  /** A path that does not exist opens empty. */
  readonly create?: boolean;
  /** Return at once and let a stream arrive meanwhile. Otherwise opening waits for its end. */
  readonly interactive?: boolean;
  /** `ihex` or `srec` opens the bytes that the text describes; `bin` the file as it is. */
  readonly format?: 'bin' | 'ihex' | 'srec';
  /** Tells the user something that is not a failure. */
  readonly warn?: (message: string) => void;
  readonly job?: Job;
}

export interface SaveOptions {
  /** Save over another program's change. */
  readonly force?: boolean;
  readonly backup?: boolean;
  /** Paths and URLs that must not be replaced, under any name. */
  readonly inputs?: Inputs;
  /** Gives up crash safety and history where the journal does not fit. */
  readonly noJournal?: boolean;
  /** `--range`: no byte outside it may be written. */
  readonly window?: Range;
  /** The content is unrelated to the file's, so a new copy is preferred to a save in place. */
  readonly replacesAll?: boolean;
  /** A new file need not be on the disk by the time the save returns. */
  readonly skipSync?: boolean;
  /** The permissions of a new file, before the umask. */
  readonly mode?: number;
  /** Leave holes for blocks of zeros. */
  readonly sparse?: boolean;
  readonly warn?: (message: string) => void;
}

/** Where a document's bytes come from and go back to: a file, a device, a pipe, a process, a remote file. */
export interface Store {
  /** As the user gave it. */
  readonly name: string;
  /** The same in every run, for what is remembered about it: a real path or a URL. Absent for a pipe. */
  readonly identity?: string;
  /** Tells this file or disk from all others, under any name. Absent where the system has nothing of the kind. */
  readonly uniqueId?: string;
  /** True if its file still exists, perhaps under another name. */
  readonly isLinked?: boolean;
  /** The generation that it holds now. A save makes a new one; the old one keeps its bytes for good. */
  readonly source: Origin;
  /** Even the screen reads no more of a slow `source` than it shows. */
  readonly forbidsReadAhead?: boolean;
  readonly readOnlyReason?: string;
  /** Why this user cannot save it, such as "permission denied". A copy can still be edited. */
  readonly writeProtection?: string;
  readonly fixedSizeReason?: string;
  /** It does not exist until it is saved. */
  readonly isNew?: boolean;
  /**
   * Differs whenever `source` may: size and time stamps, or a constant where there are none. A store with a
   * version and an identity gets a log of unsaved edits, which checks samples of the content too.
   */
  readonly version?: string;
  /** The permissions and sparseness for a copy of it under another name. */
  readonly newFileOptions?: Pick<SaveOptions, 'mode' | 'sparse'>;
  /** Shows dividers unless the user has set a page size. */
  readonly sectorSize?: number;
  readonly addresses?: AddressMap;
  /** A few words for the info bar, such as "reading" or "new file". */
  readonly status?: string;
  /** The document that holds its bytes, if one does. Saving is then an edit of that one. */
  readonly outer?: Document;
  /** What to say of the last save, if not that a file was saved. */
  readonly savedRemark?: string;
  /** Fires when `source.size` has grown, or `status` has changed. */
  readonly grown?: Emitter;
  /** Throws if the store could not take this edit. */
  checkEdit?(change: Change): void;
  /**
   * Makes `content` the new `source`, or throws and leaves all as it was. Absent if it cannot be saved, as for a
   * pipe.
   */
  save?(content: Rope, options: SaveOptions, job: Job): Promise<void>;
  /** As `save`, for a store that need not know the size first. */
  saveProduced?(produce: Producer, options: SaveOptions, job: Job): Promise<void>;
  /** What another program has done since `source` was read. On screen it is asked twice a second. */
  outsideChange?(): MaybePromise<OutsideChange | undefined>;
  /** Makes `source` what the store holds now. */
  reload?(job: Job): Promise<void>;
  /** Its generations must stay readable: the clipboard or another document may hold pieces of them. */
  close?(): Promise<void> | void;
}
