import type { Range } from '../base/range.js';

export const BRACKETS = ['[]', '()', '<>', '{}'] as const;
export type Brackets = (typeof BRACKETS)[number];

export const MAX_WIDTH = 64;

export interface Tag {
  readonly brackets: Brackets;
  /** In addresses, as they are written. */
  readonly range: Range;
  /** The brackets and offsets as the author wrote them. */
  readonly spelling: string;
  readonly text: string;
  readonly comment: string;
  readonly line: number;
}

/** Free text or a tag. */
export type Entry = string | Tag;

/** A block line or a stop line, with what follows it. The `preamble` is what comes before the first. */
export interface Block {
  readonly kind: 'preamble' | 'block' | 'stop';
  readonly address: bigint;
  /** Absent: as before. */
  readonly width?: number;
  readonly entries: Entry[];
  /** Counted from 1. */
  readonly line: number;
  lastLine: number;
}

export const isTag = (entry: Entry): entry is Tag => typeof entry !== 'string';

/** A block's free text as one line. */
export const noteOf = ({ entries }: Block): string =>
  entries.filter((entry) => typeof entry === 'string').join(' ');

const RANKS = { preamble: 0, stop: 1, block: 2 } as const;

/** By address. A block takes up again at the very place where another stops. */
export function sortBlocks(blocks: readonly Block[]): Block[] {
  return blocks.toSorted((a, b) => Number(a.address - b.address) || RANKS[a.kind] - RANKS[b.kind]);
}
