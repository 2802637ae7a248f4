import {
  noteMarks,
  notesAt,
  shownAnnotations,
  tagMarks,
  type Problem,
} from '../../commands/annotations/marks.js';
import { attached } from '../../engine/attached.js';
import type { Span } from '../cells/line.js';
import type { Feature } from '../feature.js';
import { styleOfMark } from '../themes/theme.js';
import type { Ui } from '../ui.js';

/** More than any window has room for. */
const LONGEST_NOTE = 300;

const toldOf = attached<Ui, { problem?: Problem }>(() => ({}));

export const annotationsFeature: Feature = {
  dialogs: {
    'annotate-dialog': async (ui) => (await import('../dialogs/annotate.js')).annotateDialog(ui),
    'strings-dialog': async (ui) => (await import('../dialogs/strings.js')).stringsDialog(ui),
    'print-dialog': async (ui) => (await import('../dialogs/print.js')).printDialog(ui),
  },

  // The file is mended in another window, where no key reaches hexink to clear the message.
  beforeFrame(ui) {
    const [told, problem] = [toldOf(ui), shownAnnotations(ui.editor.view.document)?.problem];
    if (problem === told.problem) return;
    if (ui.message?.text === told.problem?.text) ui.message = undefined;
    told.problem = problem;
    if (problem) ui.notify(problem.text, problem.severity);
  },

  status: ({ document }) =>
    shownAnnotations(document)?.problem?.severity === 'error' ? 'notes out of date' : undefined,

  highlights: ({ document, visible }, { theme }) =>
    tagMarks(document, visible).map((mark) => ({
      range: mark.range,
      layer: 'tag',
      style: styleOfMark(mark, 'tag', theme),
    })),

  info: ({ document, caret }) => notesAt(document, caret).join(' · ').slice(0, LONGEST_NOTE) || undefined,

  rowNote({ document }, row, { theme }) {
    const marks = [...noteMarks(document, row), ...tagMarks(document, row)];
    marks.sort((a, b) => Number(a.range.start - b.range.start));
    const spans = marks.flatMap((mark): Span[] => {
      if (!mark.label || mark.range.start < row.start) return [];
      const style = mark.background ? styleOfMark(mark, 'tag', theme) : undefined;
      return ['  ', { text: mark.label.slice(0, LONGEST_NOTE), style }];
    });
    return spans.length > 0 ? spans.slice(1) : undefined;
  },
};
