import type { Feature } from '../core/feature.js';

export const modifyFeature: Feature = {
  dialogs: {
    'modify-dialog': async (ui) => (await import('./modify-dialog.js')).modifyDialog(ui, 'operation'),
    'fill-dialog': async (ui) => (await import('./modify-dialog.js')).modifyDialog(ui, 'fill'),
  },
};
