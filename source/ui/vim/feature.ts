import type { Feature } from '../core/feature.js';

export const vimFeature: Feature = {
  dialogs: { 'pattern-prompt': async (ui) => (await import('./pattern-prompt.js')).patternPrompt(ui) },
};
