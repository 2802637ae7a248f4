import type { ByteClass } from '../base/byte-class.js';
import type { Mark } from '../base/mark.js';
import type { MaybePromise } from '../base/maybe-promise.js';

/** Text that is safe to print, in one style. A mark's colours win over the tone's. */
export interface Span {
  readonly text: string;
  readonly tone?: ByteClass | 'note';
  readonly mark?: Mark;
}

/** Where the lines of a dump go: a terminal, a text file, an HTML page or a PDF. */
export interface Paper {
  readonly colored: boolean;
  line(spans: readonly Span[]): void;
  /** Takes lines that are finished text already. Absent where every line must pass through `line`. */
  raw?(bytes: Uint8Array): void;
  /** Passes on what has been gathered, before a read that may have to wait. */
  flush(): void;
  /** Ends the page. The next line starts another. */
  turnPage(): void;
  finish(): MaybePromise<void>;
}
