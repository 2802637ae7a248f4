import type { CommandHint, Feature } from '../core/feature.js';

const BACK_OUT: CommandHint = ['close', 'Back out'];

export const insideFeature: Feature = {
  dialogs: { 'members-dialog': async (ui) => (await import('./members-dialog.js')).membersDialog(ui) },
  hints: ({ document }) => (document.store.outer && !document.modified ? [BACK_OUT] : []),
};
