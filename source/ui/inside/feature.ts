import type { Feature } from '../core/feature.js';

export const insideFeature: Feature = {
  dialogs: { 'members-dialog': async (ui) => (await import('./members-dialog.js')).membersDialog(ui) },
  hints: ({ document }) =>
    document.store.outer ? [document.modified ? ['save', 'Write back'] : ['close', 'Back out']] : [],
};
