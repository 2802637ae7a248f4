import { STRUCTURE_PANEL } from '../../commands/templates/state.js';
import { attached } from '../../engine/base/attached.js';
import { lengthOf } from '../../engine/base/range.js';
import type { View } from '../../engine/document/view.js';
import { appliedTemplates, type Application } from '../../engine/templates/applied.js';
import type { Field } from '../../engine/templates/fields/field.js';
import { leavesIn } from '../../engine/templates/locate.js';
import { hueOf, ownColours } from '../../engine/templates/marks.js';
import type { FieldTree } from '../../engine/templates/tree.js';
import type { Style } from '../core/cells/style.js';
import type { Highlight } from '../core/feature.js';
import { BUILT_IN_THEMES, styleOfMark, type Theme } from '../core/themes/theme.js';
import type { Ui } from '../core/ui.js';
import { fieldTable } from './field-table.js';
import { askNow, fieldUnderCaret } from './without-waiting.js';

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

const lastPainted = attached<FieldTree, { key?: string; theme?: Theme; highlights?: Highlight[] }>(
  () => ({}),
);

/** The smaller come later, so that they show where fields overlap. */
function highlightsOf({ tree, colouring }: Application, view: View, ui: Ui): readonly Highlight[] {
  const { theme } = ui;
  const { start, end } = view.visible;
  const key = `${start} ${end} ${colouring}`;
  const last = lastPainted(tree);
  if (last.key === key && last.theme === theme) return last.highlights!;
  const found = askNow(tree, ui, () =>
    leavesIn(tree, Number(start - tree.origin), Number(end - tree.origin)),
  );
  if (!found) return [];
  let hue = -1;
  const highlights = found.leaves
    .map((leaf): Highlight => {
      hue = (hueOf(leaf) + Number(hueOf(leaf) === hue)) % HUES.length;
      return { range: tree.rangeOf(leaf), layer: 'field', style: styleOfField(leaf, hue, colouring, theme) };
    })
    .sort((a, b) => Number(lengthOf(b.range) - lengthOf(a.range)));
  return Object.assign(last, { key, theme, highlights }).highlights;
}

/** The row that has the keys, or else the field under the caret. */
function chosenHighlight(view: View, ui: Ui): Highlight[] {
  const isBrowsing = view === ui.editor.view && ui.editor.focus === STRUCTURE_PANEL;
  const field = (isBrowsing ? fieldTable(ui).chosen : fieldUnderCaret(view, ui))?.field;
  const range = field && askNow(field.tree, ui, () => field.tree.rangeOf(field));
  if (!range || (!isBrowsing && field.size > LONGEST_UNDERLINED)) return [];
  return [{ range, layer: 'field', style: isBrowsing ? 'focus' : 'fieldChosen' }];
}

export function fieldHighlights(view: View, ui: Ui): readonly Highlight[] {
  const { all } = appliedTemplates(view.document);
  if (all.length === 0) return [];
  return [...all.flatMap((application) => highlightsOf(application, view, ui)), ...chosenHighlight(view, ui)];
}
