import { STRUCTURE_PANEL } from '../../commands/templates/state.js';
import { LatestResult } from '../../engine/base/memoize.js';
import { lengthOf } from '../../engine/base/range.js';
import type { View } from '../../engine/document/view.js';
import { type Application } from '../../engine/templates/applied.js';
import type { Field } from '../../engine/templates/fields/field.js';
import { leavesIn } from '../../engine/templates/locate.js';
import { hueOf, ownColours } from '../../engine/templates/marks.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import type { Style } from '../core/cells/style.js';
import type { Highlight } from '../core/feature.js';
import { BUILT_IN_THEMES, styleOfMark, type Theme } from '../core/themes/theme.js';
import type { Ui } from '../core/ui.js';
import { fieldTable } from './field-table.js';
import { withoutWaiting, fieldUnderCaret } from './without-waiting.js';

/** From the terminal's own colours, those that read on a dark and on a light background. Red is for edits. */
const HUES = ['cyan', 'magenta', 'green', 'default', 'blueBright', 'magentaBright'];
/** A line under a longer field would be no help in seeing where it ends. */
const LONGEST_UNDERLINED = 64;

function styleOfField(field: Field, hue: number, colouring: number, theme: Theme): Style {
  const role = hue % 2 === 0 ? 'field' : 'fieldAlternate';
  const own = colouring === 0 ? ownColours(field) : {};
  if (theme === BUILT_IN_THEMES.monochrome) return theme[role];
  if (field.problem) return { ...theme.unreadable, underline: true };
  if (own.background ?? own.foreground) return { underline: hue % 2 === 1, ...styleOfMark(own, role, theme) };
  const foreground = HUES[(hue + colouring) % HUES.length];
  return { foreground, underline: field.size <= LONGEST_UNDERLINED, ...theme[role] };
}

const latestHighlights = new LatestResult<Highlight[]>();

function highlightsOf(application: Application, view: View, ui: Ui): readonly Highlight[] {
  const inputs = [view.visible.start, view.visible.end, application.colouring, ui.theme];
  return latestHighlights.of(application.tree, inputs, () => findHighlights(application, view, ui)) ?? [];
}

/** The smaller come later, so that they show where fields overlap. Undefined while the fields are not known. */
function findHighlights({ tree, colouring }: Application, view: View, ui: Ui): Highlight[] | undefined {
  const { theme } = ui;
  const { start, end } = view.visible;
  const found = withoutWaiting(tree, ui, () =>
    leavesIn(tree, Number(start - tree.origin), Number(end - tree.origin)),
  );
  if (!found) return undefined;
  let hue = -1;
  return found.leaves
    .map((leaf): Highlight => {
      hue = (hueOf(leaf) + Number(hueOf(leaf) === hue)) % HUES.length;
      return { range: tree.rangeOf(leaf), layer: 'field', style: styleOfField(leaf, hue, colouring, theme) };
    })
    .sort((a, b) => Number(lengthOf(b.range) - lengthOf(a.range)));
}

/** The row that has the keys, or else the field under the caret. */
function chosenHighlight(view: View, ui: Ui): Highlight[] {
  const isBrowsing = view === ui.editor.view && ui.editor.focus === STRUCTURE_PANEL;
  const field = (isBrowsing ? fieldTable(ui).chosen : fieldUnderCaret(view, ui))?.field;
  const range = field && withoutWaiting(field.tree, ui, () => field.tree.rangeOf(field));
  if (!range || (!isBrowsing && field.size > LONGEST_UNDERLINED)) return [];
  return [{ range, layer: 'field', style: isBrowsing ? 'focus' : 'fieldChosen' }];
}

export function fieldHighlights(view: View, ui: Ui): readonly Highlight[] {
  const { all } = appliedTemplates(view.document);
  if (all.length === 0) return [];
  return [...all.flatMap((application) => highlightsOf(application, view, ui)), ...chosenHighlight(view, ui)];
}
