import type { Feature } from '../core/feature.js';

export const screenFeature: Feature = {
  dialogs: {
    'settings-dialog': async (ui) => (await import('./settings-dialog.js')).settingsDialog(ui),
    'codepage-dialog': async (ui) => (await import('./code-page-dialog.js')).codePageDialog(ui),
    'command-line': async (ui) => (await import('./command-line-dialog.js')).commandLineDialog(ui),
    palette: async (ui) => (await import('./palette-and-menu.js')).paletteDialog(ui),
    menu: async (ui) => (await import('./palette-and-menu.js')).menuDialog(ui),
    help: async (ui) => (await import('./help-dialogs.js')).helpDialog(ui),
    about: async () => (await import('./help-dialogs.js')).aboutDialog(),
  },
  beforeFrame: (ui) => ui.dialog?.showPlace(),
};
