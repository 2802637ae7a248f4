import type { Feature } from '../core/feature.js';

/** The template engine loads only after the first frame, so that it never slows start-up. */
let loaded: Feature | undefined;

export const templatesFeature: Feature = {
  dialogs: {
    'template-dialog': async (ui) => (await import('./template-dialog.js')).templateDialog(ui),
    'structure-dialog': async (ui) => (await import('./structure-dialog.js')).structureDialog(ui),
    'field-dialog': async (ui) => (await import('./field-dialog.js')).fieldAtCaretDialog(ui),
    'field-find-dialog': async (ui) => (await import('./find-dialog.js')).findFieldDialog(ui),
  },
  start(ui) {
    void ui.guard(async () => {
      loaded = (await import('./loaded-feature.js')).loadedFeature;
      ui.refresh();
    });
  },
  beforeFrame: (ui) => loaded?.beforeFrame?.(ui),
  highlights: (view, ui) => loaded?.highlights?.(view, ui) ?? [],
  info: (view, ui) => loaded?.info?.(view, ui),
  offer: (view, ui) => loaded?.offer?.(view, ui),
  status: (view, ui) => loaded?.status?.(view, ui),
  hints: (view, ui) => loaded?.hints?.(view, ui) ?? [],
  panels: (ui) => loaded?.panels?.(ui) ?? [],
};
