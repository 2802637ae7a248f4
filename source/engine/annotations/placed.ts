import { countBefore } from '../base/binary-search.js';
import { textColorOf, type Mark } from '../base/mark.js';
import { MAX_SIZE, rangeAt, type Range } from '../base/range.js';
import { counted, formatOffset } from '../base/text/format.js';
import type { AddressMap } from '../document/byte-source.js';
import { MarkLayers } from './mark-layers.js';
import { isTag, noteOf, type Block, type Brackets, type Tag } from './model.js';

export interface TagMark extends Mark {
  readonly brackets: Brackets;
}

/** Light enough for black text, and each a colour of the terminal's 6x6x6 cube. */
const BACKGROUNDS = ['#ffd787', '#afd7ff', '#afffaf', '#ffafd7', '#d7afff', '#87ffd7'];
const MAX_WARNINGS = 10;

/** The colours that a tag's comment names, as in `; #000000 on #ffd700`. */
export function colorsOf({ comment }: Tag): Pick<Mark, 'foreground' | 'background'> {
  const [, foreground, background] = /^(#[\da-f]{6}\b)?(?: ?on (#[\da-f]{6})\b)?/i.exec(comment)!;
  return { foreground, background };
}

/** Annotations laid over some data, with their addresses turned into offsets. */
export class PlacedAnnotations {
  readonly tags: MarkLayers<TagMark>;
  /** The free text of each block that has some, as a mark on its first byte. */
  readonly notes: MarkLayers<Mark>;
  /** The address of offset 0, which changes with the base. */
  readonly origin: bigint;
  private readonly markByTag = new Map<Tag, TagMark>();

  constructor(
    readonly blocks: readonly Block[],
    readonly addresses: AddressMap,
  ) {
    this.origin = addresses.toAddress(0n);
    const notes: Mark[] = [];
    for (const block of blocks) {
      for (const tag of block.entries.filter(isTag)) this.place(tag);
      const [offset, label] = [this.offsetOf(block), noteOf(block)];
      if (offset !== undefined && label) notes.push({ range: rangeAt(offset, 1), label });
    }
    this.tags = new MarkLayers([...this.markByTag.values()]);
    this.notes = new MarkLayers(notes);
  }

  /** Undefined for a block at an address that holds no byte. */
  offsetOf(block: Block): bigint | undefined {
    return block.kind === 'preamble' ? 0n : this.addresses.toOffset(block.address);
  }

  markOf(tag: Tag): TagMark | undefined {
    return this.markByTag.get(tag);
  }

  /** The free text of the block in which a byte lies. */
  noteOver(offset: bigint): string | undefined {
    const address = this.addresses.toAddress(offset);
    const block = this.blocks[countBefore(this.blocks, (next) => next.address > address) - 1];
    return block && noteOf(block);
  }

  /** A line for each offset that lies outside data of this size, up to a few. */
  warnings(name: string, size: bigint = MAX_SIZE): string[] {
    const [start, end] = [this.origin, this.addresses.toAddress(size)];
    const faults: [line: number, cause: string][] = [];
    const check = (line: number, what: string, range: Range): void => {
      if (range.end > end) faults.push([line, `${what} is past the end (${formatOffset(end)})`]);
      else if (range.start < start)
        faults.push([line, `${what} is before the start (${formatOffset(start)})`]);
    };
    for (const { kind, address, line, entries } of this.blocks) {
      const length = kind === 'stop' ? 0 : 1;
      if (kind !== 'preamble')
        check(line, `the ${kind} at ${formatOffset(address)}`, rangeAt(address, length));
      for (const tag of entries.filter(isTag)) check(tag.line, `the tag ${tag.spelling}`, tag.range);
    }
    const lines = faults.slice(0, MAX_WARNINGS).map(([line, cause]) => `${name}:${line}: ${cause}`);
    const more = faults.length - lines.length;
    return more > 0 ? [...lines, `${name}: ${counted(more, 'more line')} outside the data`] : lines;
  }

  private place(tag: Tag): void {
    const [start, last] = [tag.range.start, tag.range.end - 1n].map((address) =>
      this.addresses.toOffset(address),
    );
    if (start === undefined || last === undefined) return;
    const { foreground, background = BACKGROUNDS[this.markByTag.size % BACKGROUNDS.length] } = colorsOf(tag);
    const [range, label] = [{ start, end: last + 1n }, tag.text || undefined];
    const ink = textColorOf({ range, foreground, background });
    this.markByTag.set(tag, { range, label, brackets: tag.brackets, foreground: ink, background });
  }
}
