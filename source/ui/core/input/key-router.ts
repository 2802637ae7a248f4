import { writable, type Command } from '../../../commands/core/command.js';
import { andThen, type MaybePromise } from '../../../engine/base/maybe-promise.js';
import { codePage } from '../../../engine/base/text/code-page.js';
import { KeyReader, type Situation } from '../../../keymap/key-reader.js';
import { featuresWith } from '../feature.js';
import type { InkLayer } from '../terminal/ink-layer.js';
import type { Ui } from '../ui.js';
import { ESCAPE, type Key } from './events.js';

const PANEL_HAS_KEYS = 'The panel has the keys; Esc returns to the bytes';

/** Where the keys come from. */
export interface KeyQueue {
  ink(): MaybePromise<InkLayer>;
  /** Makes this the next key. */
  putBack(key: Key): void;
  /** The key runs a plain movement. */
  noteMove(): void;
}

/** Gives a key to the dialog, else to the focused panel or a subject, else to the keymap. What is left types. */
export class KeyRouter {
  constructor(
    private readonly ui: Ui,
    private readonly queue: KeyQueue,
  ) {}

  press(key: Key): MaybePromise<unknown> {
    const { ui } = this;
    const { dialog, editor } = ui;
    if (dialog) {
      if (key.text && dialog === ui.overTyping)
        return ui.notify('Typing has stopped: Left, Right and Enter choose an answer');
      const handled = andThen(this.queue.ink(), (ink) => dialog.handleKey(key, ink));
      return andThen(handled, (used) => used || this.pastDialog(key));
    }
    if (ui.keys.isPending) return this.runBinding(key);
    const cancels = key.name === 'ctrl+c' && !editor.view.selection && !ui.modes.includes('edit');
    if (cancels && editor.jobs.size > 0) return editor.cancelJobs();
    const panel = ui.focusedPanel;
    if (!panel) {
      const taken = featuresWith(ui, 'handleKey').reduce<MaybePromise<boolean>>(
        (before, feature) => andThen(before, (used) => used || feature.handleKey(key, ui)),
        false,
      );
      return andThen(taken, (used) => used || this.runBinding(key));
    }
    return andThen(panel.handleKey?.(key) ?? false, (used) => {
      if (used) return undefined;
      if (key.name !== 'esc' && key.name !== 'tab') return this.runBinding(key);
      return (editor.focus = undefined);
    });
  }

  /** The command line of a key, if it is whole and need not wait for a running command. */
  immediateLineFor(key: Key): string | undefined {
    const outcome = new KeyReader().read(this.asBound(key), this.situation);
    return outcome.kind === 'run' && this.commandOf(outcome.line)?.immediate ? outcome.line : undefined;
  }

  private commandOf(line: string): Command | undefined {
    return this.ui.editor.commands.find(line.split(' ')[0]!);
  }

  private get situation(): Situation {
    const { keymap, modes, editor } = this.ui;
    const { commands, view, settings } = editor;
    return {
      keymap,
      modes,
      commands,
      hasSelection: view.isSelecting,
      encode: (text) => codePage(settings.codepage).encode(text),
    };
  }

  /** The few keys that mean something even with a dialog in the way. */
  private pastDialog(key: Key): MaybePromise<unknown> {
    const { ui } = this;
    const line = key.text ? undefined : ui.keymap.resolve([], this.asBound(key).name, ui.modes);
    if (line === 'quit' && ui.dialog?.spec.text === undefined) while (ui.dialog) ui.dialog.close();
    if (line === 'quit' || line === 'redraw' || line === 'suspend') return ui.run(line);
    if (line === 'save')
      return ui.notify(`Not saved: Esc closes this dialog, and then ${ui.keyFor('save')} saves`);
    if (
      key.name === ':' &&
      ui.dialog?.isQuestion &&
      ui.keymap.resolve([], ':', ui.commandModes) === 'command-line'
    ) {
      ui.dialog.close();
      return ui.run('command-line');
    }
    return key.afterEscape && this.asTwoKeys(key.afterEscape);
  }

  /** By its exact name, if the keymap has a use for that. */
  private asBound(key: Key): Key {
    const exact = key.exactName === undefined ? undefined : { ...key, name: key.exactName };
    return exact && this.ui.keys.wants(exact, this.situation) ? exact : key;
  }

  runBinding(pressed: Key): MaybePromise<unknown> {
    const { ui, situation } = this;
    const key = this.asBound(pressed);
    const leavesTyping = situation.modes.includes('edit') && key.afterEscape?.text === undefined;
    if (key.afterEscape && (leavesTyping || !ui.keys.wants(key, situation)))
      return this.mayBeTwoKeys(key.afterEscape) ? this.asTwoKeys(key.afterEscape) : undefined;
    const outcome = ui.keys.read(key, situation);
    if (outcome.kind === 'nothing') return undefined;
    if (outcome.kind === 'run') {
      const command = this.commandOf(outcome.line);
      if (command?.immediate && command.menu === 'Go') this.queue.noteMove();
      // Vim's editing keys are plain letters, which are as likely to be meant for the panel.
      const isKept = command?.keysOnly && ui.focusedPanel && command.requires?.includes(writable);
      return isKept ? ui.notify(PANEL_HAS_KEYS) : ui.run(outcome.line);
    }
    if (outcome.kind === 'pattern') {
      ui.patternRequest = outcome;
      return ui.screen.openDialog('pattern-prompt');
    }
    if (outcome.kind === 'typing') {
      this.queue.putBack(pressed);
      return this.type(outcome.text);
    }
    if (outcome.typed) return ui.notify(`${outcome.typed} does nothing`);
    if (key.text === undefined) return undefined;
    if (ui.focusedPanel) return ui.notify(PANEL_HAS_KEYS);
    if (ui.modes.includes('normal')) return undefined;
    return this.type(key.text);
  }

  private type(text: string): MaybePromise<void> {
    return this.ui.run({ command: this.ui.editor.commands.get('type'), args: { text } });
  }

  /** An Alt chord that nothing wants may be Esc and a key typed fast. With nothing for Esc to end, it must not type. */
  private mayBeTwoKeys(key: Key): boolean {
    const { keymap, keys, modes } = this.ui;
    if (keymap.isModal || keys.isPending) return true;
    return /^(ctrl\+.|[:/?]|tab|f\d+)$/.test(key.name) && (key.text === undefined || modes[0] === 'hex');
  }

  /** The second key goes back into the queue, as what Esc leaves may need Ink or a new layout. */
  private asTwoKeys(second: Key): MaybePromise<unknown> {
    this.queue.putBack(second);
    return this.press(ESCAPE);
  }
}
