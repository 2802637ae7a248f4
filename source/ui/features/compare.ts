import { diffViewOf } from '../../commands/compare/state.js';
import type { Feature } from '../feature.js';
import {
  alignViews,
  describeDifference,
  describeProgress,
  differenceHighlights,
} from '../panes/differences.js';

const tables = (): Promise<typeof import('../dialogs/differences.js')> => import('../dialogs/differences.js');
const forms = (): Promise<typeof import('../dialogs/compare.js')> => import('../dialogs/compare.js');

export const compareFeature: Feature = {
  dialogs: {
    'compare-dialog': async (ui) => (await forms()).compareDialog(ui),
    'export-dialog': async (ui) => (await forms()).exportDialog(ui),
    'diff-dialog': async (ui) => (await tables()).differencesDialog(ui),
    changes: async (ui) => (await tables()).changesDialog(ui),
  },
  beforeFrame({ editor }) {
    const diffView = diffViewOf(editor);
    diffView?.comparing.keepUp();
    if (diffView) alignViews(diffView);
  },
  highlights(view, { editor, theme }) {
    const diffView = diffViewOf(editor);
    return diffView ? differenceHighlights(diffView, view === diffView.views.a ? 'a' : 'b', theme) : [];
  },
  info(_view, { editor }) {
    const diffView = diffViewOf(editor);
    return diffView && describeDifference(diffView);
  },
  status(_view, { editor }) {
    const diffView = diffViewOf(editor);
    return diffView && describeProgress(diffView);
  },
  hints(_view, { editor }) {
    if (!diffViewOf(editor)) return editor.documents.length === 2 ? [['compare-dialog', 'Compare']] : [];
    return [
      ['diff-next', 'Next'],
      ['diff-take', 'Take over'],
      ['diff-dialog', 'List'],
    ];
  },
};
