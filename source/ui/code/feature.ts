import { disassemblyOf } from '../../commands/code/state.js';
import type { Feature, Panel } from '../core/feature.js';
import type { Ui } from '../core/ui.js';
import type { DisassemblyPanel } from './panel.js';
import { disassemblyOnScreen, PANEL_SHAPE } from './state.js';

function shownPanel(ui: Ui): DisassemblyPanel | undefined {
  return disassemblyOf(ui.editor).isShown ? disassemblyOnScreen(ui).panel : undefined;
}

/** Holds the panel's place, and its keys, until its code has loaded. */
function standIn(ui: Ui): Panel {
  const state = disassemblyOnScreen(ui);
  const loading = (state.loading ??= import('./panel.js').then(({ DisassemblyPanel }) => {
    state.panel = new DisassemblyPanel(ui);
    ui.refresh();
    return state.panel;
  }));
  return { ...PANEL_SHAPE, paint: () => undefined, handleKey: async (key) => (await loading).handleKey(key) };
}

export const codeFeature: Feature = {
  dialogs: {
    'arch-dialog': async (ui) => (await import('./arch-dialog.js')).archDialog(ui),
    'symbol-dialog': async (ui) => (await import('./symbol-dialog.js')).symbolDialog(ui),
    'assemble-dialog': async (ui) => (await import('./assemble-dialog.js')).assembleDialog(ui),
  },
  beforeFrame: (ui) => shownPanel(ui)?.update(),
  highlights(view, ui) {
    const range = view === ui.editor.view ? shownPanel(ui)?.marked : undefined;
    return range ? [{ range, layer: 'tag', style: 'fieldChosen' }] : [];
  },
  hints: (_view, ui) => (shownPanel(ui) && ui.editor.shown.length === 1 ? [['focus-next', 'Code']] : []),
  panels: (ui) => (disassemblyOf(ui.editor).isShown ? [shownPanel(ui) ?? standIn(ui)] : []),
};
