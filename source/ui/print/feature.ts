import type { Feature } from '../core/feature.js';

export const printFeature: Feature = {
  dialogs: {
    'print-dialog': async (ui) => (await import('./print-dialog.js')).printDialog(ui),
  },
};
