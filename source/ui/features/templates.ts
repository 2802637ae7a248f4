import type { Feature } from '../feature.js';

/** The template engine loads only after the first frame, so that it never slows start-up. */
let loaded: Feature | undefined;

export const templatesFeature: Feature = {
  dialogs: {
    'template-dialog': async (ui) => (await import('../dialogs/templates.js')).templateDialog(ui),
    'structure-dialog': async (ui) => (await import('../dialogs/structure.js')).structureDialog(ui),
    'field-dialog': async (ui) => (await import('../dialogs/field-value.js')).fieldAtCaretDialog(ui),
  },
  start(ui) {
    void ui.guard(async () => {
      loaded = (await import('../structure/feature.js')).structureFeature;
      ui.refresh();
    });
  },
  beforeFrame: (ui) => loaded?.beforeFrame?.(ui),
  highlights: (view, ui) => loaded?.highlights?.(view, ui) ?? [],
  info: (view, ui) => loaded?.info?.(view, ui),
  hints: (view, ui) => loaded?.hints?.(view, ui) ?? [],
  panels: (ui) => loaded?.panels?.(ui) ?? [],
};
