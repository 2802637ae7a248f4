import { inspectorOf } from '../../commands/inspector/state.js';
import type { Feature } from '../core/feature.js';
import type { Ui } from '../core/ui.js';
import type { InspectorPanel } from './panel.js';
import { inspectorOnScreen } from './state.js';

const shownPanel = (ui: Ui): InspectorPanel | undefined =>
  inspectorOf(ui.editor).shown ? inspectorOnScreen(ui).panel : undefined;

export const inspectorFeature: Feature = {
  start(ui) {
    void import('./panel.js').then(({ InspectorPanel }) => {
      inspectorOnScreen(ui).panel = new InspectorPanel(ui);
      if (inspectorOf(ui.editor).shown) ui.refresh();
    });
  },
  panels(ui) {
    const panel = shownPanel(ui);
    return panel ? [panel] : [];
  },
  hints: (_view, ui) =>
    shownPanel(ui) && ui.editor.shown.length === 1 ? [['focus-next', 'Edit values']] : [],
};
