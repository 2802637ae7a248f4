import { diffViewOf } from '../../commands/diff/state.js';
import type { Feature } from '../core/feature.js';
import { arrange } from '../core/panes/arrangement.js';
import { arrangementOf } from '../core/panes/state.js';
import { diffHints, sideNotes } from './copy-hints.js';
import { alignViews, describeDifference, describeProgress, differenceHighlights } from './side-by-side.js';

const tables = (): Promise<typeof import('./difference-dialogs.js')> => import('./difference-dialogs.js');
const forms = (): Promise<typeof import('./compare-dialogs.js')> => import('./compare-dialogs.js');

export const diffFeature: Feature = {
  dialogs: {
    'compare-dialog': async (ui) => (await forms()).compareDialog(ui),
    'export-dialog': async (ui) => (await forms()).exportDialog(ui),
    'diff-dialog': async (ui) => (await tables()).differencesDialog(ui),
    changes: async (ui) => (await tables()).changesDialog(ui),
  },
  beforeFrame({ editor }) {
    const diffView = diffViewOf(editor);
    diffView?.live.runInBackground();
    for (const view of editor.shown) if (!diffView && arrangementOf(view).runs) arrange(view);
    if (diffView) alignViews(diffView, editor.settings);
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
    const diffView = diffViewOf(editor);
    if (diffView) return diffHints(diffView);
    return editor.documents.length === 2 ? [['compare-dialog', 'Compare']] : [];
  },
  titleNotes(view, ui) {
    const diffView = diffViewOf(ui.editor);
    return diffView ? sideNotes(diffView, view === diffView.views.a ? 'a' : 'b', ui) : [];
  },
};
