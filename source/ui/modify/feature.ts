import type { Feature } from '../core/feature.js';

export const modifyFeature: Feature = {
  dialogs: {
    'modify-dialog': async (ui) => (await import('./modify-dialog.js')).modifyDialog(ui, 'operation'),
    'fill-dialog': async (ui) => (await import('./modify-dialog.js')).modifyDialog(ui, 'fill'),
    'copy-dialog': async (ui) => (await import('../clipboard/dialogs.js')).copyDialog(ui),
    'write-selection-dialog': async (ui) =>
      (await import('../clipboard/dialogs.js')).writeSelectionDialog(ui),
    'insert-file-dialog': async (ui) => (await import('../clipboard/dialogs.js')).insertFileDialog(ui),
  },
};
