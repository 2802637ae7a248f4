import { vimOf } from '../../commands/vim/state.js';
import type { Feature } from '../core/feature.js';
import type { Key } from '../core/input/events.js';
import type { Ui } from '../core/ui.js';

/** Takes the keys that vim would have used for something that hexink refused. */
function dropKey({ name, text, afterEscape }: Key, ui: Ui): boolean {
  const vim = vimOf.existing(ui.editor);
  if (vim?.macro === 'unnamed') {
    vim.macro = /^\w$/.test(text ?? '') ? 'recording' : undefined;
    if (vim.macro) ui.notify('There are no macros, so nothing is being recorded', 'warning');
    return vim.macro !== undefined;
  }
  if (vim?.refusedTyping === undefined) return false;
  const isTyping = !afterEscape && (text !== undefined || ['enter', 'backspace', 'tab'].includes(name));
  if (isTyping) ui.notify(`Not typed: ${vim.refusedTyping}. Press Esc`, 'error');
  else vim.refusedTyping = undefined;
  return isTyping;
}

export const vimFeature: Feature = {
  dialogs: { 'pattern-prompt': async (ui) => (await import('./pattern-prompt.js')).patternPrompt(ui) },
  handleKey: dropKey,
};
