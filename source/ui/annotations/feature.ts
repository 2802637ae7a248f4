import {
  MAX_NOTES,
  noteMarks,
  notesAt,
  shownAnnotations,
  tagMarks,
} from '../../commands/annotations/state.js';
import { withoutRepeats } from '../../engine/base/mark.js';
import type { Span } from '../core/cells/line.js';
import type { Feature } from '../core/feature.js';
import { styleOfMark } from '../core/themes/theme.js';
import { hasOffer, offerNotes } from './offer.js';
import { reportedProblemOf } from './state.js';

/** More than any window has room for. */
const LONGEST_NOTE = 300;

export const annotationsFeature: Feature = {
  dialogs: {
    'annotate-dialog': async (ui) => (await import('./annotate-dialog.js')).annotateDialog(ui),
  },

  beforeFrame(ui) {
    offerNotes(ui);
    // The file is mended in another window, where no key reaches hexink to clear the message.
    const [told, problem] = [reportedProblemOf(ui), shownAnnotations(ui.editor.view.document)?.problem];
    if (problem === told.problem) return;
    if (ui.message?.text === told.problem?.text) ui.message = undefined;
    told.problem = problem;
    if (problem) ui.notify(problem.text, problem.severity);
  },

  hints: ({ document }) => (hasOffer(document) ? [['annotations-load', 'Notes']] : []),

  status: ({ document }) =>
    shownAnnotations(document)?.problem?.severity === 'error' ? 'notes out of date' : undefined,

  highlights: ({ document, visible }, { theme }) =>
    withoutRepeats(tagMarks(document, visible), visible).map((mark) => ({
      range: mark.range,
      layer: 'tag',
      style: styleOfMark(mark, 'tag', theme),
    })),

  info: ({ document, caret }) => notesAt(document, caret).join(' · ').slice(0, LONGEST_NOTE) || undefined,

  rowNote({ document }, row, { theme }) {
    const marks = [...noteMarks(document, row), ...tagMarks(document, row)].filter(
      ({ label, range }) => label && range.start >= row.start,
    );
    marks.sort((a, b) => Number(a.range.start - b.range.start));
    const spans = marks.slice(0, MAX_NOTES).flatMap((mark): Span[] => {
      const style = mark.background ? styleOfMark(mark, 'tag', theme) : undefined;
      return ['  ', { text: mark.label!.slice(0, LONGEST_NOTE), style }];
    });
    return spans.length > 0 ? spans.slice(1) : undefined;
  },
};
