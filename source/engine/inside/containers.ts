// The formats that lie around a place: those whose sizes and checksums an edit there may break.
import type { Job } from '../base/job.js';
import { lengthOf, rangeAt, type Range } from '../base/range.js';
import { DecodingBudget } from '../compression/limits.js';
import { isPacking } from '../compression/packings.js';
import type { Document } from '../document/document.js';
import type { Rope } from '../document/rope.js';
import { confirmTemplate } from '../scan/confirm-template.js';
import type { Find } from '../scan/find.js';
import { findsAround } from '../scan/scanner.js';
import type { TemplateEntry } from '../templates/entry.js';
import { mayDeclare, mayHold } from '../templates/language/spec.js';
import type { TemplateLibrary } from '../templates/library.js';
import { recognise } from '../templates/recognise.js';
import { appliedTemplates } from '../templates/state.js';
import { FieldTree } from '../templates/tree.js';
import { isBlank } from './is-blank.js';

export interface Container {
  readonly entry: TemplateEntry;
  readonly range: Range;
  /** If not, it does not parse, and is taken to reach to the end of the data. */
  readonly isSound: boolean;
}

export const treeOf = ({ entry, range }: Container, content: Rope): FieldTree =>
  new FieldTree(entry.template, content.slice(0n, range.end), range.start);

export const hasMembers = ({ entry }: Container): boolean => mayDeclare(entry.template.root, 'member');

export const hasChecksums = ({ entry }: Container): boolean => mayHold(entry.template.root, 'hasChecksums');

export const covers = (outer: Range, inner: Range): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

export const isSameRange = (a: Range, b: Range): boolean => a.start === b.start && a.end === b.end;

/** Zeros to the end of the data belong to a format that knows no `trailing_data`, as they do to a tar. */
async function measured(open: Container, content: Rope, job: Job): Promise<Container> {
  const { entry, range } = open;
  const confirmed = await confirmTemplate(entry, content, range.start, job, new DecodingBudget(content.size));
  if (!confirmed) return open;
  const end = range.start + confirmed.size;
  const tree = treeOf(open, content);
  const takesRest =
    end < range.end &&
    (await tree.evaluate(
      job,
      () => tree.rangeOf(tree.root).end === range.end && !tree.root.member('trailing_data'),
    )) &&
    (await isBlank(content.slice(end), 'none', job));
  return { entry, range: takesRest ? range : { start: range.start, end }, isSound: true };
}

/** Those of the applied templates, and of the templates that recognise the document. */
export async function knownContainers(
  document: Document,
  library: TemplateLibrary,
  job: Job,
): Promise<Container[]> {
  const { bounds, name } = document;
  const content = document.content.slice(0n, bounds.end);
  const recognised = await recognise(library, { content: content.slice(bounds.start), name }, job, () => {});
  const placed = [
    ...appliedTemplates(document).all,
    ...recognised.map((entry) => ({ entry, origin: bounds.start })),
  ];
  const containers: Container[] = [];
  for (const { entry, origin } of placed) {
    const open = { entry, range: { start: origin, end: bounds.end }, isSound: false };
    if (isPacking(entry.name) || origin > bounds.end || !(hasMembers(open) || hasChecksums(open))) continue;
    containers.push(await measured(open, content, job));
  }
  return containers;
}

/** What a scan finds around an offset, innermost first, in the document's offsets. */
export async function findsAt(
  { content, bounds }: Document,
  library: TemplateLibrary,
  offset: bigint,
  job: Job,
): Promise<Find[]> {
  const finds = await findsAround(
    content.slice(bounds.start, bounds.end),
    library,
    offset - bounds.start,
    job,
  );
  return finds.map((find) => ({ ...find, offset: bounds.start + find.offset })).reverse();
}

/** Each one that covers a range, once, and the innermost first. */
export function containersOver(
  range: Range,
  known: readonly Container[],
  finds: readonly Find[],
): Container[] {
  const found = finds.flatMap(({ template, packing, offset, size }) =>
    template && !packing ? { entry: template, range: rangeAt(offset, size), isSound: true } : [],
  );
  const all = [
    ...known.filter(({ isSound }) => isSound),
    ...found,
    ...known.filter(({ isSound }) => !isSound),
  ].filter((container) => covers(container.range, range));
  // A self-extractor is one archive, whether it is taken to start at its program or after it.
  const isSame = (a: Container, b: Container): boolean =>
    a.entry === b.entry && (a.range.start === b.range.start || (a.range.end === b.range.end && !a.isSound));
  return all
    .filter((container, index) => !all.slice(0, index).some((earlier) => isSame(container, earlier)))
    .sort((a, b) => Number(lengthOf(a.range) - lengthOf(b.range)));
}
