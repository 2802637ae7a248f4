import type { Feature } from '../core/feature.js';

export const scanFeature: Feature = {
  dialogs: {
    'scan-dialog': async (ui) => (await import('./scan-dialog.js')).scanDialog(ui),
  },
};
