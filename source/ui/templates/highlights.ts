import { templatesOf } from '../../commands/templates/state.js';
import { LatestResult } from '../../engine/base/memoize.js';
import { lengthOf } from '../../engine/base/range.js';
import type { View } from '../../engine/document/view.js';
import { type Application } from '../../engine/templates/applied.js';
import type { Field } from '../../engine/templates/model/field.js';
import { leavesIn } from '../../engine/templates/locate.js';
import { hueOf, ownColours } from '../../engine/templates/marks.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import type { Style } from '../core/cells/style.js';
import type { Highlight } from '../core/feature.js';
import { BUILT_IN_THEMES, styleOfMark, type Theme } from '../core/themes/theme.js';
import type { Ui } from '../core/ui.js';
import { withoutWaiting, fieldUnderCaret } from './without-waiting.js';

/**
 * Muted, and of middling lightness, so that they read on a dark and on a light background. With sixteen colours
 * they come out as bright blue and grey, the only two that do. Red is for edits.
 */
const TONES = ['default', '#747cd8', '#828282'];
/** A line under a longer field would be no help in seeing where it ends. */
const LONGEST_UNDERLINED = 64;

function styleOfField(field: Field, hue: number, colouring: number, theme: Theme): Style {
  const role = hue % 2 === 0 ? 'field' : 'fieldAlternate';
  const own = colouring === 0 ? ownColours(field) : {};
  if (theme === BUILT_IN_THEMES.monochrome) return theme[role];
  if (field.problem) return { ...theme.unreadable, underline: true };
  if (own.background) return styleOfMark(own, role, theme);
  // Neighbours may inherit one colour, and without a background no gap shows between them.
  if (own.foreground) return { underline: hue % 2 === 1, ...styleOfMark(own, role, theme) };
  return { foreground: TONES[(hue + colouring) % TONES.length], ...theme[role] };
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
      // Two tones on, it is like neither the field before nor the one after.
      hue = hueOf(leaf) + (hueOf(leaf) % TONES.length === hue % TONES.length ? 2 : 0);
      return { range: tree.rangeOf(leaf), layer: 'field', style: styleOfField(leaf, hue, colouring, theme) };
    })
    .sort((a, b) => Number(lengthOf(b.range) - lengthOf(a.range)));
}

function caretHighlight(view: View, ui: Ui): Highlight[] {
  const field = fieldUnderCaret(view, ui)?.field;
  const range = field && withoutWaiting(field.tree, ui, () => field.tree.rangeOf(field));
  if (!range || view.selection || lengthOf(range) > LONGEST_UNDERLINED) return [];
  return [{ range, layer: 'field', style: 'fieldChosen' }];
}

/** The colours come and go with the panel. */
export function fieldHighlights(view: View, ui: Ui): readonly Highlight[] {
  const { all } = appliedTemplates(view.document);
  if (all.length === 0 || !templatesOf(ui.editor).isPanelShown) return [];
  return [...all.flatMap((application) => highlightsOf(application, view, ui)), ...caretHighlight(view, ui)];
}
