import type { Job } from '../base/job.js';
import type { Mark } from '../base/mark.js';
import { max, type Range } from '../base/range.js';
import type { Document } from '../document/document.js';
import { describeField } from './describe.js';
import type { Field } from './model/field.js';
import { leavesIn } from './locate.js';
import { faultAt, pathOf } from './path-of.js';
import { appliedTemplates } from './state.js';
import type { FieldTree } from './tree.js';

/** Pale enough for black text. */
const PALETTE = ['#cfe8ff', '#d5f5d0', '#fff3bf', '#f3d9fa', '#c5f6fa', '#ffe3cc'];
const LEAVES_AT_A_TIME = 256;

/** The colours that the template gives a field, itself or through what holds it. */
export function ownColours(field: Field): Pick<Mark, 'foreground' | 'background'> {
  let foreground: string | undefined;
  let background: string | undefined;
  for (let holder: Field | undefined = field; holder; holder = holder.parent) {
    const { spec, type } = holder;
    const structure = type?.kind === 'struct' ? type : undefined;
    foreground ??= structure?.foreground ?? spec.foreground;
    background ??= structure?.background ?? spec.background;
  }
  return { foreground, background };
}

/** A small number that is not the same for a field and its neighbour in a structure or an array. */
export function hueOf({ parent, place }: Field): number {
  return (place.index + (parent?.isElement ? 0 : (parent?.place.index ?? 0))) % PALETTE.length;
}

function markOf(leaf: Field, colouring: number): Mark {
  const { text, problem } = describeField(leaf, { trusting: true });
  const { foreground, background } = colouring === 0 ? ownColours(leaf) : ({} as Mark);
  return {
    range: leaf.tree.rangeOf(leaf),
    label: problem
      ? faultAt(leaf, problem)
      : text === '' && leaf.shape !== 'leaf'
        ? pathOf(leaf)
        : `${pathOf(leaf)} = ${text}`,
    foreground: foreground ?? '#000000',
    background: background ?? PALETTE[(hueOf(leaf) + colouring) % PALETTE.length],
  };
}

/**
 * A mark for each field that has bytes in the range, by offset, and the longer first. Fields placed with `at`
 * may overlap others. Labels look like `header.size = 12`, and are not escaped yet.
 */
export async function* leafMarks(
  tree: FieldTree,
  range: Range,
  job: Job,
  colouring: number = 0,
): AsyncGenerator<Mark> {
  const first = Number(max(range.start - tree.origin, 0n));
  const last = Math.min(Number(range.end - tree.origin), tree.size);
  for (let from = first; from < last;) {
    const { leaves, end } = await tree.evaluate(job, () => leavesIn(tree, from, last, LEAVES_AT_A_TIME));
    for (const leaf of leaves)
      if (leaf.offset >= from || from === first)
        yield await tree.evaluate(job, () => markOf(leaf, colouring));
    from = end;
    await job.checkpoint();
  }
}

/** The marks of every template applied to a document. Where they overlap, the later wins. */
export async function* fieldMarks(document: Document, range: Range, job: Job): AsyncGenerator<Mark> {
  for (const { tree, colouring } of appliedTemplates.existing(document)?.all ?? [])
    yield* leafMarks(tree, range, job, colouring);
}
