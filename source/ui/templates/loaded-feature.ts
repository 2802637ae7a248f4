import { templatesOf } from '../../commands/templates/state.js';
import type { View } from '../../engine/document/view.js';
import { isLink } from '../../engine/templates/link.js';
import { appliedTemplates } from '../../engine/templates/state.js';
import type { CommandHint, Feature } from '../core/feature.js';
import type { Ui } from '../core/ui.js';
import { describeChecksums, offersMending } from './checksum-watch.js';
import { fieldHighlights } from './highlights.js';
import { fieldSummary, structurePanel } from './panel.js';
import { recognisedIn, reloadWhenChanged } from './recognise-and-reload.js';
import { fieldUnderCaret } from './without-waiting.js';

const isApplied = ({ document }: View): boolean => appliedTemplates(document).all.length > 0;

/** The info bar offers the structure until the user is at work on something else. */
const isOffered = ({ document, selection }: View, { editor }: Ui): boolean =>
  editor.settings.infoBar && !selection && !document.modified;

function offerStructure(view: View, ui: Ui): string | undefined {
  const [entry, ...others] = isApplied(view) ? [] : recognisedIn(view.document, ui);
  if (!entry || entry.fault || !isOffered(view, ui)) return undefined;
  if (others.length === 0) return `${entry.description}: ${ui.keyFor('structure')} shows its structure`;
  const names = others.map(({ name }) => name).join(', ');
  return `${ui.keyFor('structure')} shows ${entry.name}; ${ui.keyFor('template-dialog')} offers ${names}`;
}

function describeCaret(view: View, ui: Ui): string | undefined {
  const field =
    isApplied(view) && ui.editor.settings.fieldHints ? fieldUnderCaret(view, ui)?.field : undefined;
  return field && fieldSummary(field, ui);
}

function hintsAtCaret(view: View, ui: Ui): CommandHint[] {
  const mending = offersMending(view.document, ui) ? [['fix-checksums', 'Fix checksums'] as const] : [];
  if (!isApplied(view))
    return recognisedIn(view.document, ui).length > 0 ? [...mending, ['structure', 'Structure']] : [];
  const field = fieldUnderCaret(view, ui)?.field;
  return [
    ...mending,
    ...(field && isLink(field) ? [['field-follow', 'Follow'] as const] : []),
    ...(field && !view.document.readOnlyReason ? [['field-dialog', 'Set field'] as const] : []),
    ['field-next', 'Next field'],
    ['field-find-dialog', 'Find field'],
    ['structure', 'Structure'],
  ];
}

export const loadedFeature: Feature = {
  beforeFrame: reloadWhenChanged,
  highlights: fieldHighlights,
  info: describeCaret,
  offer: offerStructure,
  status: (view, ui) => describeChecksums(view.document, ui),
  hints: hintsAtCaret,
  panels: (ui) =>
    templatesOf(ui.editor).isPanelShown && isApplied(ui.editor.view) ? [structurePanel(ui)] : [],
};
