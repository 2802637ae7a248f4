import { HexinkError } from '../../engine/base/errors.js';
import { lengthOf, type Range } from '../../engine/base/range.js';
import { formatOffset } from '../../engine/base/text/format.js';
import { selectionOf } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import { findFirst } from '../../engine/search/search.js';
import { Skipped } from '../../engine/search/window-reader.js';
import type { Context } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { awaitWhole } from '../storage/await-stream.js';
import type { SearchArguments } from './parameters.js';
import { beginSearch, notFound, queriesOf, warnOfSkipped } from './request.js';
import { lastHitOf, lastSearch, type Search } from './state.js';

/** The nearest hit from `origin`, which is included. The editor wraps round; a script does not. */
export async function nearestHit(context: Context, search: Search, origin: bigint): Promise<Range> {
  const { editor, document, job } = context;
  const { content, bounds } = document;
  const middle = search.backward ? origin + 1n : origin;
  const halves = [
    { start: middle, end: bounds.end },
    { start: bounds.start, end: middle },
  ];
  const [ahead, behind] = (search.backward ? halves.reverse() : halves) as [Range, Range];
  const skipped = new Skipped();
  try {
    for (const starts of editor.frontend.screen ? [ahead, behind] : [ahead]) {
      for (const query of queriesOf(search, document, starts)) {
        const hit = await findFirst(content, query, job, { starts, skipped });
        if (!hit) continue;
        if (starts === behind) editor.notify(`Wrapped round to the ${search.backward ? 'end' : 'start'}`);
        return hit;
      }
    }
  } finally {
    warnOfSkipped(context, skipped);
  }
  if (editor.frontend.screen || lengthOf(behind) <= 0n) throw notFound(search);
  const address = formatOffset(document.addresses.toAddress(middle));
  throw notFound(search, ` ${search.backward ? 'before' : 'at or after'} ${address}`);
}

/** Where a new search starts: at the caret, or at the edge of a selection that the caret merely spans. */
export function originOf(view: View, search: Search): bigint {
  const { start, end } = view.document.bounds;
  const isOnHit = lastHitOf(view).hit?.start === view.caret;
  return search.inSelection && !isOnHit ? (search.backward ? end : start) : view.caret;
}

export function showHit(view: View, hit: Range, keepsSelection: boolean): void {
  const { selection } = view;
  view.jumpTo(hit.start);
  view.selection = keepsSelection ? selection : selectionOf(hit);
  lastHitOf(view).hit = hit;
}

export function answerHit(editor: Editor, hit: Range): void {
  const offset = editor.view.document.addresses.toAddress(hit.start);
  editor.answer(formatOffset(offset), { offset, length: lengthOf(hit) });
}

async function goToNearest(context: Context, search: Search, origin: bigint): Promise<void> {
  const hit = await nearestHit(context, search, origin);
  showHit(context.view, hit, search.inSelection);
  if (!context.editor.frontend.screen) answerHit(context.editor, hit);
}

export async function find(context: Context, args: SearchArguments): Promise<void> {
  const search = await beginSearch(context, args);
  lastHitOf(context.view).hit = undefined;
  await goToNearest(context, search, originOf(context.view, search));
}

/** A script goes on from its last hit. On screen, so does a caret that has stayed there. */
export async function findAgain(context: Context, backward: boolean): Promise<void> {
  const { editor, view, document, job } = context;
  const last = lastSearch(editor, document);
  if (!last && editor.frontend.screen) return editor.frontend.screen.openDialog('search-dialog');
  if (!last) throw new HexinkError('nothing has been searched for yet');
  await awaitWhole(document, job);
  const search = { ...last, backward };
  const { hit } = lastHitOf(view);
  const from = hit && !editor.frontend.screen ? hit.start : view.caret;
  const isOnHit = hit?.start === from && lengthOf(hit) > 0n;
  await goToNearest(context, search, backward ? from - 1n : isOnHit ? from + 1n : from);
}
