// Bookmarks as an annotation file. What the grammar has no place for goes in the tag's comment:
// `; #000000 on #ffd700` for colours, and `; continued` for a further span of the bookmark before.
import { intersect, rangeAt, type Range } from '../base/range.js';
import type { NewBookmark } from '../bookmarks/bookmark.js';
import type { AddressMap } from '../document/byte-source.js';
import { addressRange, formatBlock, formatColors, formatTag } from './format.js';
import { isTag, noteOf, type Block } from './model.js';
import { colorsOf, type PlacedAnnotations } from './placed.js';

export const BOOKMARKS_HEADING = '; hexink annotations, version 1\n';

const CONTINUED = 'continued';

/** A block and a tag for each span. */
export function formatBookmark(bookmark: NewBookmark, addresses: AddressMap, width: number): string {
  const { spans, description } = bookmark;
  const formatSpan = (span: Range, index: number): string => {
    const range = addressRange(span, addresses);
    const comment = [formatColors(bookmark), index > 0 && CONTINUED].filter(Boolean).join(', ');
    return `\n${formatBlock(range.start, width)}\n${formatTag('[]', range, description)}${comment && `  ; ${comment}`}\n`;
  };
  return spans.map(formatSpan).join('');
}

/** One for each tag, and for each block that has text and no tag. What lies past `size` is left out. */
export function bookmarksFrom(annotations: PlacedAnnotations, size: bigint): NewBookmark[] {
  const bookmarks: (NewBookmark & { spans: Range[] })[] = [];
  const inside = (range: Range | undefined): Range[] =>
    [(range && intersect(range, rangeAt(0n, size))) ?? []].flat();
  const addBlock = (block: Block): void => {
    const [tags, note] = [block.entries.filter(isTag), noteOf(block)];
    const offset = block.kind === 'block' ? annotations.offsetOf(block) : undefined;
    if (tags.length === 0 && note && offset !== undefined)
      bookmarks.push({ spans: inside(rangeAt(offset, 1)), description: note });
    for (const tag of tags) {
      const [spans, previous] = [inside(annotations.markOf(tag)?.range), bookmarks.at(-1)];
      if (previous && tag.comment.split(', ').at(-1) === CONTINUED) previous.spans.push(...spans);
      else bookmarks.push({ spans, description: tag.text || note, ...colorsOf(tag) });
    }
  };
  annotations.blocks.toSorted((a, b) => a.line - b.line).forEach(addBlock);
  return bookmarks.filter(({ spans }) => spans.length > 0);
}
