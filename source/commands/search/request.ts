// From a command's arguments to the engine's queries.
import { NegativeAnswer } from '../../engine/base/errors.js';
import { intersect, min, rangeAt, type Range } from '../../engine/base/range.js';
import { quoted } from '../../engine/base/text/format.js';
import type { Document } from '../../engine/document/document.js';
import { extentOf, spansOf, type Selection } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import type { Query } from '../../engine/search/query.js';
import { unbrokenStretches } from '../../engine/search/stretches.js';
import type { Skipped } from '../../engine/search/window-reader.js';
import { requireSelection, type Context } from '../core/command.js';
import { scopeOf } from '../core/grammar/offset.js';
import { awaitWhole } from '../storage/await-stream.js';
import type { SearchArguments } from './parameters.js';
import { parsePattern } from './pattern.js';
import { rememberSearch, type Search } from './state.js';

export function searchFor(view: View, args: SearchArguments): Search {
  const { step = 1n, invert = false, backward = false, selection: inSelection = false, limit } = args;
  const range = args.range?.(scopeOf(view));
  const area: Selection | undefined = inSelection
    ? requireSelection(view)
    : range && { kind: 'spans', spans: [range] };
  const pattern = parsePattern(args.pattern, args);
  return { text: args.pattern, pattern, step, invert, backward, limit, area, inSelection };
}

/** Makes it the search that `find-next` repeats. */
export async function beginSearch({ editor, view, job }: Context, args: SearchArguments): Promise<Search> {
  await awaitWhole(view.document, job);
  const search = searchFor(view, args);
  rememberSearch(editor, view.document, search);
  return search;
}

/** The whole spans of a selection that meet `within`. */
function* spansMeeting(area: Selection, within: Range, backward: boolean): Generator<Range> {
  if (area.kind === 'spans') {
    const spans = area.spans.filter((span) => intersect(span, within));
    return yield* backward ? spans.reverse() : spans;
  }
  const { start, stride, columns } = area;
  const [first] = spansOf(area, within);
  if (!first) return;
  const low = (first.start - start) / stride;
  const high = (min(within.end, extentOf(area).end) - 1n - start) / stride;
  for (let row = low; row <= high; row++) {
    yield rangeAt(start + (backward ? high + low - row : row) * stride, columns);
  }
}

/** One query for each stretch of the search's area that meets `within`, in the search's direction. */
export function* queriesOf(
  search: Search,
  { bounds, addresses }: Pick<Document, 'bounds' | 'addresses'>,
  within: Range = bounds,
): Generator<Query> {
  const { pattern, step, invert, backward, area } = search;
  for (const span of area ? spansMeeting(area, within, backward) : [bounds]) {
    const part = intersect(span, bounds);
    for (const range of part ? unbrokenStretches(addresses, part, backward) : []) {
      if (intersect(range, within)) yield { pattern, range, step, invert, backward };
    }
  }
}

export function notFound({ text, invert, area, inSelection }: Search, where: string = ''): NegativeAnswer {
  const part = area ? ` in the ${inSelection ? 'selection' : 'range'}` : '';
  return new NegativeAnswer(
    invert
      ? `${quoted(text)} matches everywhere${part}${where}`
      : `${quoted(text)} was not found${part}${where}`,
  );
}

export function warnOfSkipped(
  { editor, document }: Pick<Context, 'editor' | 'document'>,
  skipped: Skipped,
): void {
  if (skipped.first) editor.notify(skipped.describe(document.addresses), 'warning');
}
