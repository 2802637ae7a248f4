import type { Feature } from '../core/feature.js';

export const coreFeature: Feature = {
  dialogs: {
    'goto-dialog': async (ui) => (await import('../document/goto-dialog.js')).goToDialog(ui),
    'select-dialog': async (ui) => (await import('../document/select-dialog.js')).selectDialog(ui),
    'settings-dialog': async (ui) => (await import('./settings-dialog.js')).settingsDialog(ui),
    'open-dialog': async (ui) => (await import('../storage/open-dialogs.js')).openDialog(ui),
    'tab-dialog': async (ui) => (await import('../storage/open-dialogs.js')).tabDialog(ui),
    'command-line': async (ui) => (await import('./command-line-dialog.js')).commandLineDialog(ui),
    palette: async (ui) => (await import('./palette-and-menu.js')).paletteDialog(ui),
    menu: async (ui) => (await import('./palette-and-menu.js')).menuDialog(ui),
    help: async (ui) => (await import('./help-dialogs.js')).helpDialog(ui),
    about: async () => (await import('./help-dialogs.js')).aboutDialog(),
  },
};
