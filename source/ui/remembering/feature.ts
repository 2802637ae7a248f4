import { remembering } from '../../commands/remembering/state.js';
import type { Feature } from '../core/feature.js';

/** The store is read for the hint only once the first frame and the keys typed ahead are done with. */
const HINT_AFTER_MS = 250;

export const rememberingFeature: Feature = {
  history: (name, { editor }) => remembering(editor).memory?.history(name),

  start(ui) {
    const { memory } = remembering(ui.editor);
    if (!memory) return;
    setTimeout(() => memory.load().length > 0 && ui.refresh(), HINT_AFTER_MS).unref();
  },

  hints({ document }, { editor }) {
    const { memory } = remembering(editor);
    if (!memory?.isOn || !memory.isLoaded || document.modified || memory.hasMovedIn(document)) return [];
    return memory.lastPlace(document) ? [['last-place', 'Last place']] : [];
  },
};
