import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import { quoted } from '../../engine/base/text/format.js';
import { selectionOf } from '../../engine/document/selection.js';
import type { Application } from '../../engine/templates/applied.js';
import type { Field } from '../../engine/templates/model/field.js';
import { fieldMatcher, searchFields, type Direction } from '../../engine/templates/find-field.js';
import { leafAfter } from '../../engine/templates/locate.js';
import { pathOf } from '../../engine/templates/path-of.js';
import { followRoute, routeOf } from '../../engine/templates/path.js';
import type { Context } from '../core/command.js';
import { applicationsFor, fieldAtCaret } from './applying.js';
import { chosenFieldOf, STRUCTURE_PANEL, templatesOf } from './state.js';

type Place = readonly [Application, Field];

/** The outermost field that begins with this one, so that a search from the caret misses none of them. */
function outermost(field: Field): Field {
  const { parent, place } = field;
  return parent?.parent && place.index === 0 ? outermost(parent) : field;
}

/** The chosen field, else the one at the caret, else the next. Undefined if the caret is past them all. */
async function startOf(context: Context, applications: Application[]): Promise<Place | undefined> {
  const { view, job } = context;
  const { chosen } = chosenFieldOf(view);
  if (chosen?.caret === view.caret && applications.includes(chosen.application)) {
    const { tree } = chosen.application;
    return [chosen.application, await tree.evaluate(job, () => followRoute(tree, chosen.route))];
  }
  const atCaret = await fieldAtCaret(context, applications.toReversed());
  if (atCaret) return [atCaret[0], outermost(atCaret[1])];
  for (const application of applications) {
    const { tree } = application;
    const next = await tree.evaluate(job, () =>
      leafAfter(tree, Math.max(-1, Number(view.caret - tree.origin))),
    );
    if (next) return [application, outermost(next)];
  }
  return undefined;
}

async function show({ editor, view, document, job }: Context, [application, field]: Place): Promise<void> {
  const { tree } = field;
  const offset = tree.offsetOf(field);
  // A panel that has the keys selects its row's bytes itself, and a list may be too long to measure.
  const selects = editor.focus !== STRUCTURE_PANEL;
  const range = selects ? await tree.evaluate(job, () => tree.rangeOf(field)) : undefined;
  view.jumpTo(offset);
  view.selection = range && selectionOf(range);
  chosenFieldOf(view).chosen = { application, route: routeOf(field), caret: view.caret };
  templatesOf(editor).isPanelShown = true;
  const path = pathOf(field);
  if (!editor.frontend.screen) editor.answer(path, { path, offset: document.addresses.toAddress(offset) });
}

/** With no text, the last search goes on past the field that it found. Only on screen does it wrap round. */
export async function findInTree(context: Context, direction: Direction, text?: string): Promise<void> {
  const { editor, job } = context;
  if (text === '') throw new HexinkError('there is no text to look for');
  const sought = (templatesOf(editor).sought = text ?? templatesOf(editor).sought);
  if (sought === undefined) throw new HexinkError('no field has been searched for; field-find starts that');
  const inTreeOrder = (await applicationsFor(context)).reverse();
  const start = await startOf(context, inTreeOrder);
  const isForward = direction === 'forward';
  const applications = isForward ? inTreeOrder : inTreeOrder.toReversed();
  const search = { matches: fieldMatcher(sought), direction, includesStart: text !== undefined && isForward };

  const searchIn = async (some: Application[], from?: Field): Promise<Place | undefined> => {
    for (const application of some) {
      const { tree } = application;
      const first = from?.tree === tree ? from : await tree.evaluate(job, () => tree.root);
      const found = await searchFields(first, search, job);
      if (found) return [application, found];
    }
    return undefined;
  };
  const ahead = start ? applications.slice(applications.indexOf(start[0])) : isForward ? [] : applications;
  const found = await searchIn(ahead, start?.[1]);
  if (found) return show(context, found);
  const { screen } = editor.frontend;
  const wrapped = screen && (await searchIn(applications));
  if (!wrapped) {
    const where = screen ? '' : ` ${isForward ? 'from' : 'before'} the caret`;
    throw new NegativeAnswer(`no field${where} has ${quoted(sought)} in its name or value`);
  }
  await show(context, wrapped);
  editor.notify(`Wrapped round to the ${isForward ? 'start' : 'end'}`);
}
