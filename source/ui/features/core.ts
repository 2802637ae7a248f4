import type { Feature } from '../feature.js';

export const coreFeature: Feature = {
  dialogs: {
    'goto-dialog': async (ui) => (await import('../dialogs/go-to.js')).goToDialog(ui),
    'select-dialog': async (ui) => (await import('../dialogs/select.js')).selectDialog(ui),
    'settings-dialog': async (ui) => (await import('../dialogs/settings.js')).settingsDialog(ui),
    'open-dialog': async (ui) => (await import('../dialogs/files.js')).openDialog(ui),
    'tab-dialog': async (ui) => (await import('../dialogs/files.js')).tabDialog(ui),
    'command-line': async (ui) => (await import('../dialogs/command-line.js')).commandLineDialog(ui),
    palette: async (ui) => (await import('../dialogs/command-lists.js')).paletteDialog(ui),
    menu: async (ui) => (await import('../dialogs/command-lists.js')).menuDialog(ui),
    help: async (ui) => (await import('../dialogs/help.js')).helpDialog(ui),
    about: async () => (await import('../dialogs/help.js')).aboutDialog(),
  },
};
