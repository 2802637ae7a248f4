import { isTag, type Block, type Entry } from '../annotations/model.js';
import type { PlacedAnnotations } from '../annotations/placed.js';
import type { Job } from '../base/job.js';
import { max, min, type Range } from '../base/range.js';
import { escapeControls } from '../base/text/terminal-text.js';
import { Dumper } from './dumper.js';
import type { Feed } from './feed.js';
import { rowLayout, type RowLayout, type RowStyle } from './layout.js';
import type { Paper, Span } from './paper.js';

export interface AnnotatedOptions {
  readonly range: Range;
  readonly style: RowStyle;
  /** Bytes a row, until a block sets another width. */
  readonly width: number;
  readonly collapse: boolean;
  /** Notes are broken into lines of this length. */
  readonly wrapAt?: number;
}

/** The part of a block that lies in the range. It is empty for a stop, or a block that another follows at once. */
interface Section extends Range {
  readonly block: Block;
  readonly width: number;
}

function sectionsOf(annotations: PlacedAnnotations, { range, width }: AnnotatedOptions): Section[] {
  const starts = annotations.blocks.map((block) => annotations.offsetOf(block));
  const placed = annotations.blocks.flatMap((block, index) =>
    starts[index] === undefined ? [] : { block, offset: starts[index] },
  );
  return placed.flatMap(({ block, offset }, index) => {
    width = block.width ?? width;
    const [start, next] = [max(offset, range.start), min(placed[index + 1]?.offset ?? range.end, range.end)];
    const isInside = offset >= range.start ? offset < range.end : next > start;
    if (!isInside && block.kind !== 'preamble') return [];
    return { block, width, start, end: block.kind === 'stop' ? start : max(start, next) };
  });
}

/** A layout for each width, with room for the most brackets that meet in any row, so that all rows align. */
function layoutsFor(
  sections: readonly Section[],
  { tags }: PlacedAnnotations,
  style: RowStyle,
): Map<number, RowLayout> {
  const rooms = new Map<number, number[]>();
  for (const section of sections) {
    const { start, end, width } = section;
    const room = rooms.get(width) ?? [];
    rooms.set(width, room);
    const byPlace = new Map<bigint, Set<string>>();
    const add = (offset: bigint, bracket: string, isAfter: boolean): void => {
      if (offset < start || offset >= end) return;
      const column = Number((offset - start) % BigInt(width)) + Number(isAfter);
      const place = ((offset - start) / BigInt(width)) * BigInt(width + 1) + BigInt(column);
      byPlace.set(place, (byPlace.get(place) ?? new Set<string>()).add(bracket));
      room[column] = Math.max(room[column] ?? 0, byPlace.get(place)!.size);
    };
    for (const { range, brackets } of tags.showingIn(section)) {
      add(range.start, brackets[0]!, false);
      add(range.end - 1n, brackets[1]!, true);
    }
  }
  return new Map([...rooms].map(([width, room]) => [width, rowLayout(style, width, room)]));
}

function noteLines(entry: Entry, annotations: PlacedAnnotations, wrapAt: number | undefined): Span[][] {
  if (isTag(entry) && !entry.text) return [];
  const lead: Span[] = isTag(entry)
    ? [
        { text: escapeControls(entry.spelling.replace(/\s/g, '')), mark: annotations.markOf(entry) },
        { text: ' ' },
      ]
    : [];
  const text = escapeControls((isTag(entry) ? entry.text : entry).replaceAll('\t', ' '));
  const indent = lead.length > 0 ? Math.min(lead[0]!.text.length + 1, 40) : 0;
  const room = wrapAt && wrapAt - indent;
  const parts = (room && text.match(new RegExp(`.{1,${room}}(?: |$)|.{${room}}`, 'gu'))) || [text];
  return parts.map((part, index) => [
    ...(index === 0 ? lead : [{ text: ' '.repeat(indent) }]),
    { text: part, tone: isTag(entry) ? undefined : 'note' },
  ]);
}

/** hexink's own dump: each block on rows of its own, under its notes, with brackets round the tagged bytes. */
export async function writeAnnotatedDump(
  feed: Feed,
  annotations: PlacedAnnotations,
  paper: Paper,
  options: AnnotatedOptions,
  job: Job,
): Promise<void> {
  const { range, collapse } = options;
  const { addresses, tags } = annotations;
  const dumper = new Dumper(
    feed,
    paper,
    { range, addresses, collapse, marks: (part) => tags.showingIn(part) },
    job,
  );
  const sections = sectionsOf(annotations, options);
  const layouts = layoutsFor(sections, annotations, options.style);
  let isAtTop = true;
  for (const section of sections) {
    const { block, start, width } = section;
    if (block.kind === 'block' && !(await dumper.reaches(start))) return;
    const lines = block.entries.flatMap((entry) => noteLines(entry, annotations, options.wrapAt));
    if (!isAtTop && lines.length > 0 && block.line > 0) paper.line([]);
    for (const line of lines) paper.line(line);
    const end = await dumper.write(section, layouts.get(width)!);
    isAtTop &&= lines.length === 0 && end === start;
    await job.checkpoint();
  }
}
