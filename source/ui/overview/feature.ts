import { overviewOf } from '../../commands/overview/state.js';
import type { Feature } from '../core/feature.js';
import { overviewStrip } from './state.js';

export const overviewFeature: Feature = {
  dialogs: {
    histogram: async (ui) => (await import('./histogram-dialog.js')).histogramDialog(ui),
  },
  panels: (ui) => (overviewOf.existing(ui.editor)?.isShown ? [overviewStrip(ui)] : []),
  beforeFrame(ui) {
    if (!overviewOf.existing(ui.editor)?.isShown) overviewStrip.existing(ui)?.stopSampling();
  },
  hints: (_view, { editor }) =>
    overviewOf.existing(editor)?.isShown
      ? [
          ['overview-next', 'Map down'],
          ['overview-previous', 'Map up'],
        ]
      : [],
};
