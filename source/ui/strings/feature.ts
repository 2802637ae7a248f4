import type { Feature } from '../core/feature.js';

export const stringsFeature: Feature = {
  dialogs: {
    'strings-dialog': async (ui) => (await import('./strings-dialog.js')).stringsDialog(ui),
  },
};
