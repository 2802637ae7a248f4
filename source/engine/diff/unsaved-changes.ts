import type { Job } from '../base/job.js';
import { lengthOf, type Range } from '../base/range.js';
import type { Document } from '../document/document.js';
import { interactiveContent } from '../document/interactive-content.js';
import { finestParts, type Piece } from '../document/pieces/piece.js';
import { Rope } from '../document/rope.js';

/** A stretch of what is saved, and what stands in its place now. Either may be empty. */
export interface UnsavedChange {
  readonly saved: Range;
  readonly now: Range;
}

/** Saved bytes that are still in the document: their offset in the file, and now. */
interface Kept {
  readonly saved: bigint;
  readonly now: bigint;
  readonly length: bigint;
}

/** A change up to this long is read, to see whether it merely wrote the same bytes again. */
const LONGEST_CHECKED = 65_536n;

function* keptStretches(pieces: Iterable<Piece>, { store }: Document): Generator<Kept> {
  let now = 0n;
  for (const { origin, start, length } of pieces) {
    if (origin === store.source) yield { saved: start, now, length };
    now += length;
  }
}

/** Of stretches that were moved past each other, the longer counts as having stayed. */
function inSavedOrder(stretches: readonly Kept[]): readonly Kept[] {
  const follows = (one: Kept | undefined, other: Kept | undefined): boolean =>
    !one || !other || one.saved + one.length <= other.saved;
  if (stretches.every((stretch, index) => follows(stretches[index - 1], stretch))) return stretches;
  const chosen: Kept[] = [];
  for (const stretch of stretches.toSorted((one, other) => Number(other.length - one.length))) {
    const index = chosen.findLastIndex(({ now }) => now < stretch.now) + 1;
    if (follows(chosen[index - 1], stretch) && follows(stretch, chosen[index]))
      chosen.splice(index, 0, stretch);
  }
  return chosen;
}

/** Where the content is not the saved bytes in their order. It looks at the pieces and reads nothing. */
function* editedStretches(document: Document): Generator<UnsavedChange> {
  const { content, store } = document;
  const end = { saved: store.source.size, now: content.size, length: 0n };
  let [saved, now] = [0n, 0n];
  function* keep(stretch: Kept): Generator<UnsavedChange> {
    if (stretch.saved > saved || stretch.now > now) {
      yield { saved: { start: saved, end: stretch.saved }, now: { start: now, end: stretch.now } };
    }
    [saved, now] = [stretch.saved + stretch.length, stretch.now + stretch.length];
  }
  for (const anchor of [...inSavedOrder([...keptStretches(content.pieces(), document)]), end]) {
    // One piece may stand for millions of replacements, with saved bytes between them.
    const start = now;
    for (const part of keptStretches(finestParts(content.pieces({ start, end: anchor.now })), document)) {
      const fits = part.saved >= saved && part.saved + part.length <= anchor.saved;
      if (fits) yield* keep({ ...part, now: start + part.now });
    }
    yield* keep(anchor);
  }
}

/** Whether anything was written, inserted or removed in this range. It reads nothing, and stops at the first. */
export function hasEditIn({ content, store }: Document, { start, end }: Range): boolean {
  // The byte before the range only shows whether the first one in it follows on.
  const [before] = start === 0n ? [] : finestParts(content.pieces({ start: start - 1n, end: start }));
  let expected = !before ? 0n : before.origin === store.source ? before.start + 1n : undefined;
  for (const piece of finestParts(content.pieces({ start, end }))) {
    if (piece.origin !== store.source || piece.start !== (expected ?? piece.start)) return true;
    expected = piece.start + piece.length;
  }
  return end === content.size && expected !== store.source.size;
}

/** What saving would change, in order. */
export async function* unsavedChanges(document: Document, job: Job): AsyncGenerator<UnsavedChange> {
  const { content, store } = document;
  for (const change of editedStretches(document)) {
    const { saved, now } = change;
    await job.checkpoint(now.start, content.size);
    if (lengthOf(saved) === lengthOf(now) && lengthOf(now) <= LONGEST_CHECKED) {
      const old = await interactiveContent(Rope.over(store.source), job).bytes(saved.start, saved.end);
      if (Buffer.compare(old, await interactiveContent(content, job).bytes(now.start, now.end)) === 0)
        continue;
    }
    yield change;
  }
}
