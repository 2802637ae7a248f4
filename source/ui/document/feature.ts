import type { Feature } from '../core/feature.js';

export const documentFeature: Feature = {
  dialogs: {
    'goto-dialog': async (ui) => (await import('./goto-dialog.js')).goToDialog(ui),
    'select-dialog': async (ui) => (await import('./select-dialog.js')).selectDialog(ui),
  },
};
