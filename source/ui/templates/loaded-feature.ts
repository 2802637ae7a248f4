import { templatesOf } from '../../commands/templates/state.js';
import type { View } from '../../engine/document/view.js';
import { mayHold } from '../../engine/templates/language/spec.js';
import { isLink } from '../../engine/templates/link.js';
import { pathOf } from '../../engine/templates/path.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import type { CommandHint, Feature } from '../core/feature.js';
import type { Ui } from '../core/ui.js';
import { fieldHighlights } from './highlights.js';
import { structurePanel } from './panel.js';
import { recognisedIn, reloadWhenChanged } from './recognise-and-reload.js';
import { fieldUnderCaret, shownDescription } from './without-waiting.js';

const isApplied = ({ document }: View): boolean => appliedTemplates(document).all.length > 0;

/** The info bar offers the structure until the user is at work on something else; then the hints do. */
const isOffered = ({ document, selection }: View, { editor }: Ui): boolean =>
  editor.settings.infoBar && !selection && !document.modified;

function describeCaret(view: View, ui: Ui): string | undefined {
  if (!isApplied(view)) {
    const entry = recognisedIn(view.document, ui);
    return entry && isOffered(view, ui)
      ? `${entry.description}: ${ui.keyFor('structure')} shows its structure`
      : undefined;
  }
  const field = ui.editor.settings.fieldHints ? fieldUnderCaret(view, ui)?.field : undefined;
  if (!field) return undefined;
  const { text, problem } = shownDescription(field, ui);
  // The end of a long path says the most, and leaves room for the value.
  const path = pathOf(field).replace(/^.{3,}?\.(.{1,28})$/s, (whole, end) =>
    whole.length > 30 ? `…${end}` : whole,
  );
  return `${path}${text && ` = ${text}`}${problem ? ` (${problem})` : ''}`;
}

function hintsAtCaret(view: View, ui: Ui): CommandHint[] {
  if (!isApplied(view))
    return recognisedIn(view.document, ui) && !isOffered(view, ui) ? [['structure', 'Structure']] : [];
  const field = fieldUnderCaret(view, ui)?.field;
  const mayNeedFixing =
    view.document.modified &&
    appliedTemplates(view.document).all.some(({ tree }) => mayHold(tree.template.root, 'hasChecksums'));
  return [
    ...(mayNeedFixing ? [['fix-checksums', 'Fix checksums'] as const] : []),
    ...(field && isLink(field) ? [['field-follow', 'Follow'] as const] : []),
    ...(field && !view.document.readOnlyReason ? [['field-dialog', 'Set field'] as const] : []),
    ['field-next', 'Next field'],
    ['structure', 'Structure'],
  ];
}

export const loadedFeature: Feature = {
  beforeFrame: reloadWhenChanged,
  highlights: fieldHighlights,
  info: describeCaret,
  hints: hintsAtCaret,
  panels: (ui) =>
    templatesOf(ui.editor).isPanelShown && isApplied(ui.editor.view) ? [structurePanel(ui)] : [],
};
