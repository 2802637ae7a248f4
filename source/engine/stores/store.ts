import type { Change } from '../document/change.js';
import type { Emitter } from '../emitter.js';
import type { Job } from '../job.js';
import type { Origin } from '../pieces/piece.js';
import type { Rope } from '../rope/rope.js';
import type { AddressMap } from '../sources/byte-source.js';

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
  /** Gives up crash safety and history where the journal does not fit. */
  readonly noJournal?: boolean;
}

/** Where a document's bytes come from and go back to: a file, a device, a pipe, a process, a remote file. */
export interface Store {
  /** As the user gave it. */
  readonly name: string;
  /** The same in every run, for what is remembered about it: a real path or a URL. Absent for a pipe. */
  readonly identity?: string;
  /** The generation that it holds now. A save makes a new one; the old one keeps its bytes for good. */
  readonly source: Origin;
  readonly readOnlyReason?: string;
  readonly fixedSizeReason?: string;
  /** Shows dividers unless the user has set a page size. */
  readonly sectorSize?: number;
  readonly addresses?: AddressMap;
  /** A few words for the info bar, such as "reading" or "new file". */
  readonly status?: string;
  /** Fires when `source.size` has grown, or `status` has changed. */
  readonly grown?: Emitter;
  /** Throws if the store could not take this edit. */
  checkEdit?(change: Change): void;
  /** Makes `content` the new `source`, or throws and leaves all as it was. Absent if there is no way back. */
  save?(content: Rope, options: SaveOptions, job: Job): Promise<void>;
  /** Its generations must stay readable: the clipboard or another document may hold pieces of them. */
  close?(): Promise<void> | void;
}
