import { overviewOf } from '../../commands/table/tools.js';
import type { Feature } from '../feature.js';
import { overviewStrip } from '../panels/overview.js';

export const toolsFeature: Feature = {
  dialogs: {
    'hash-dialog': async (ui) => (await import('../dialogs/checksums.js')).checksumDialog(ui),
    histogram: async (ui) => (await import('../dialogs/histogram.js')).histogramDialog(ui),
  },
  panels: (ui) => (overviewOf.existing(ui.editor)?.isShown ? [overviewStrip(ui)] : []),
  beforeFrame(ui) {
    if (!overviewOf.existing(ui.editor)?.isShown) overviewStrip.existing(ui)?.rest();
  },
  hints: (_view, { editor }) =>
    overviewOf.existing(editor)?.isShown
      ? [
          ['overview-next', 'Map down'],
          ['overview-previous', 'Map up'],
        ]
      : [],
};
