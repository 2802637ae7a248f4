import type { Feature } from '../core/feature.js';

export const codeFeature: Feature = {
  dialogs: {
    'symbol-dialog': async (ui) => (await import('./symbol-dialog.js')).symbolDialog(ui),
    'assemble-dialog': async (ui) => (await import('./assemble-dialog.js')).assembleDialog(ui),
  },
};
