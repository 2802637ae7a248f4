import { queriesOf } from '../../commands/search/request.js';
import { isOnHit, lastSearch, type Search } from '../../commands/search/state.js';
import { LatestResult } from '../../engine/base/memoize.js';
import type { Range } from '../../engine/base/range.js';
import { extentOf } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import { cachedHits } from '../../engine/search/cached-hits.js';
import type { Feature, Highlight } from '../core/feature.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';

/** A dialog that has the hits of a search marked for as long as it is open. */
export interface SearchDialogSpec extends DialogSpec {
  markedSearch(): Search | undefined;
}

/** Outside the dialogs, hits stay marked until the caret leaves the one that was found. */
function markedSearch(view: View, { dialog, editor }: Ui): Search | undefined {
  if (view !== editor.view) return undefined;
  if (dialog && 'markedSearch' in dialog.spec) return (dialog.spec as SearchDialogSpec).markedSearch();
  return view.selection && isOnHit(view) ? lastSearch(editor, view.document) : undefined;
}

function visibleHits({ document, visible }: View, search: Search): Range[] {
  const hits: Range[][] = [];
  for (const query of queriesOf(search, document, visible)) {
    const found = cachedHits(document.content, query, visible);
    if (!found) break;
    hits.push(found);
  }
  return hits.flat();
}

/** So that a slow regex does not run for every frame. */
const latestHits = new LatestResult<readonly Range[]>();

function highlights(view: View, ui: Ui): Highlight[] {
  const search = markedSearch(view, ui);
  if (!search) return [];
  const { document, visible, selection } = view;
  const { loading } = document.content.peek(visible.start, Number(visible.end - visible.start));
  const inputs = [search, document.content, visible.start, visible.end, loading];
  const hits = latestHits.of(view, inputs, () => visibleHits(view, search));
  // The selected hit keeps the selection's colour, which sets it apart from the others.
  const selected = selection && extentOf(selection);
  return hits
    .filter(({ start, end }) => start !== selected?.start || end !== selected.end)
    .map((range) => ({ range, layer: 'hit', style: 'hit' }));
}

/** With no structure whose field it could set, Enter on a hit offers to change the hit. */
async function offerReplacing(ui: Ui): Promise<boolean> {
  const { appliedTemplates } = await import('../../engine/templates/state.js');
  if (appliedTemplates(ui.editor.view.document).all.length > 0) return false;
  await ui.run('replace-dialog');
  ui.dialog?.startOn('a new value');
  return true;
}

export const searchFeature: Feature = {
  dialogs: {
    'search-dialog': async (ui) => (await import('./search-dialog.js')).searchDialog(ui),
    'replace-dialog': async (ui) => (await import('./replace-dialog.js')).replaceDialog(ui),
    'search-hits': async (ui) => (await import('./hits-dialog.js')).hitsDialog(ui),
  },
  highlights,
  handleKey({ name }, ui) {
    const { view } = ui.editor;
    const isOnSelectedHit = name === 'enter' && view.selection !== undefined && isOnHit(view);
    return isOnSelectedHit && ui.keymap.resolve([], name, ui.modes) === 'field-dialog' && offerReplacing(ui);
  },
  hints: (view) =>
    isOnHit(view)
      ? [
          ['find-next', 'Next'],
          ['replace-dialog', 'Replace'],
          ['find-previous', 'Previous'],
        ]
      : [],
};
