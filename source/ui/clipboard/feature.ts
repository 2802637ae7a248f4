import type { Feature } from '../core/feature.js';

export const clipboardFeature: Feature = {
  dialogs: {
    'copy-dialog': async (ui) => (await import('./dialogs.js')).copyDialog(ui),
    'write-selection-dialog': async (ui) => (await import('./dialogs.js')).writeSelectionDialog(ui),
    'insert-file-dialog': async (ui) => (await import('./dialogs.js')).insertFileDialog(ui),
  },
};
