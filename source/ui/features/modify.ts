import type { Feature } from '../feature.js';

export const modifyFeature: Feature = {
  dialogs: {
    'modify-dialog': async (ui) => (await import('../dialogs/modify.js')).modifyDialog(ui, 'operation'),
    'fill-dialog': async (ui) => (await import('../dialogs/modify.js')).modifyDialog(ui, 'fill'),
    'copy-dialog': async (ui) => (await import('../dialogs/clipboard.js')).copyDialog(ui),
    'write-selection-dialog': async (ui) =>
      (await import('../dialogs/clipboard.js')).writeSelectionDialog(ui),
    'insert-file-dialog': async (ui) => (await import('../dialogs/clipboard.js')).insertFileDialog(ui),
  },
};
