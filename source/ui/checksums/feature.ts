import type { Feature } from '../core/feature.js';

export const checksumsFeature: Feature = {
  dialogs: {
    'hash-dialog': async (ui) => (await import('./hash-dialog.js')).hashDialog(ui),
  },
};
