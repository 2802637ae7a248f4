import type { Packing } from '../compression/packings.js';
import type { Rope } from '../document/rope.js';
import type { TemplateEntry } from '../templates/entry.js';

/** A file or a compressed stream that lies within other bytes. */
export interface Find {
  /** In `content`. */
  readonly offset: bigint;
  readonly size: bigint;
  /** The name of a template or a codec. */
  readonly format: string;
  /** It may quote the data, and is not yet safe to show. */
  readonly description: string;
  readonly template?: TemplateEntry;
  /** Set if it is a compressed stream. */
  readonly packing?: Packing;
  /** What was scanned: the document, or the decoded stream that it lies in. */
  readonly content: Rope;
  /** The streams around it, outermost first. */
  readonly within: readonly Find[];
}

/** What a closer look at a signature comes to. */
export type Confirmed = Pick<Find, 'size' | 'description'> & {
  /** The ranges, counted from its start, in which other finds are no part of it. All others are left out. */
  readonly holds: 'anything' | readonly { readonly start: bigint; readonly end: bigint }[];
  /** A checksum is wrong, so it may be cut short, and other files may lie where its end would be. */
  readonly isDoubtful?: boolean;
};
