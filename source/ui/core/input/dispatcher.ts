import { writable } from '../../../commands/core/command.js';
import { quoteWord } from '../../../commands/core/grammar/words.js';
import { HexinkError } from '../../../engine/base/errors.js';
import { andThen, type MaybePromise } from '../../../engine/base/maybe-promise.js';
import { codePage } from '../../../engine/base/text/code-page.js';
import { formatSize } from '../../../engine/base/text/format.js';
import type { Situation } from '../../../keymap/key-reader.js';
import type { Size } from '../cells/canvas.js';
import { featuresWith } from '../feature.js';
import { fitViews } from '../layout/layout.js';
import { shownJob } from '../panes/hint-line.js';
import type { InkLayer } from '../terminal/ink-layer.js';
import type { Ui } from '../ui.js';
import { PASTE_LIMIT } from './decoder.js';
import { ESCAPE, type InputEvent, type Key, type Paste } from './events.js';
import { Pointer } from './pointer.js';

const PANEL_HAS_KEYS = 'The panel has the keys; Esc returns to the bytes';

/**
 * Handles events strictly in order: while one's command runs, the later ones wait. Only cancelling, and
 * movement with nothing queued before it, overtake a command that an earlier packet started.
 */
export class Dispatcher {
  private queue: InputEvent[] = [];
  private next = 0;
  private isWaiting = false;
  private isDraining = false;
  /** How many of the events in the queue have run a plain movement, at once. */
  private moves = 0;
  private readonly pointer: Pointer;

  /**
   * `settled` is called when there may be something new to draw, and is told if only movements have run. Events
   * for a dialog wait for `ink`. While `isLaidOut`, the views need no fitting.
   */
  constructor(
    private readonly ui: Ui,
    private readonly size: () => Size,
    private readonly settled: (hasOnlyMoved: boolean) => void,
    private readonly ink: () => MaybePromise<InkLayer>,
    private readonly isLaidOut: () => boolean = () => false,
  ) {
    this.pointer = new Pointer(ui, size, (key) => this.runBinding(key));
  }

  /** True while a command holds the keys back. */
  get isBusy(): boolean {
    return this.isWaiting;
  }

  /** True while it handles events. It calls `settled` afterwards, so nothing else need ask for a frame. */
  get willSettle(): boolean {
    return this.isDraining;
  }

  feed(events: readonly InputEvent[]): void {
    for (const event of events) {
      if (!this.isWaiting || !this.overtake(event)) this.queue.push(event);
    }
    if (this.isWaiting) this.settled(false);
    else this.drain();
  }

  /** Holds the keys back until this work is done. */
  waitFor(work: Promise<void>): void {
    [this.isWaiting, this.isDraining, this.moves] = [true, false, -Infinity];
    void work.then(() => this.drain());
  }

  /** Drops the keys that have not been handled. */
  stop(): void {
    this.queue = [];
  }

  private drain(): void {
    const { ui } = this;
    [this.isWaiting, this.isDraining] = [false, true];
    while (this.next < this.queue.length) {
      const event = this.queue[this.next++]!;
      const result = ui.guard(() => andThen(ui.editor.busy, () => this.handle(event)));
      if (result instanceof Promise) {
        this.waitFor(result);
        // Most commands end within this turn of the event loop, and need no frame before that.
        return void setImmediate(() => this.isWaiting && this.settled(false));
      }
    }
    const hasOnlyMoved = this.moves === this.next;
    [this.queue, this.next, this.moves, this.isDraining] = [[], 0, 0, false];
    this.settled(hasOnlyMoved);
  }

  private overtake(event: InputEvent): boolean {
    const { ui } = this;
    const { editor, keymap } = ui;
    if (event.kind !== 'key' || editor.jobs.size === 0) return false;
    // No command is holding the keys back, so an Esc is the dialog's.
    if (ui.dialog && this.ink() instanceof Promise) return false;
    const isCancel = event.name === 'esc' || event.name === 'ctrl+c';
    if (keymap.isModal) return isCancel && this.cancelAmongModes(event) && !editor.isTyping;
    if (isCancel) {
      editor.cancelJobs();
      return true;
    }
    if (this.next < this.queue.length || ui.dialog || ui.focusedPanel) return false;
    const line = keymap.resolve([], this.asBound(event).name, ui.modes);
    if (typeof line !== 'string' || !editor.commands.find(line.split(' ')[0]!)?.immediate) return false;
    const outcome = ui.keys.read(this.asBound(event), this.situation);
    ui.keys.reset();
    if (outcome.kind === 'run') void ui.guard(() => ui.run(outcome.line));
    return outcome.kind === 'run';
  }

  /**
   * Here Esc also ends typing, so it keeps its turn, and cancels only work whose progress shows and that no
   * key waits for. Ctrl+C cancels such work in any case, and drops the keys that counted on it.
   */
  private cancelAmongModes({ name }: Key): boolean {
    const { editor } = this.ui;
    if (!shownJob(editor) || (name === 'esc' && this.next < this.queue.length)) return false;
    this.queue.length = Math.min(this.queue.length, this.next);
    editor.cancelJobs();
    return name === 'ctrl+c';
  }

  private get situation(): Situation {
    const { keymap, modes, editor } = this.ui;
    const { commands, view, settings } = editor;
    const hasSelection = view.selection !== undefined || view.anchor?.sticky === true;
    return {
      keymap,
      modes,
      commands,
      hasSelection,
      encode: (text) => codePage(settings.codepage).encode(text),
    };
  }

  private handle(event: InputEvent): MaybePromise<unknown> {
    const { ui } = this;
    if (event.kind !== 'mouse' || event.action === 'press') ui.message = undefined;
    if (ui.dialog) return andThen(this.ink(), (ink) => this.handleWith(event, ink));
    return this.handleWith(event);
  }

  private handleWith(event: InputEvent, loaded?: InkLayer): MaybePromise<unknown> {
    const { ui } = this;
    // The dialog may have closed while Ink was loading.
    const ink = ui.dialog && loaded;
    const needsLayout = event.kind === 'mouse' || ui.dialog?.spec.placement === 'under';
    const targets = needsLayout ? ink?.layOut() : undefined;
    if (this.moves !== this.next - 1 || !this.isLaidOut()) fitViews(ui, this.size());
    if (event.kind === 'paste' || (event.kind === 'mouse' && event.button === 'left')) ui.keys.reset();
    if (event.kind === 'mouse') return this.pointer.handle(event, targets);
    if (event.kind === 'paste') return this.paste(event, ink);
    return this.press(event.text && ui.dialog?.takesText ? this.withTextAfter(event) : event);
  }

  /** Takes the characters that are queued behind this one, so that Ink renders once for the run. */
  private withTextAfter(key: Key): Key {
    let { text = '' } = key;
    for (; this.next < this.queue.length; this.next++) {
      const event = this.queue[this.next]!;
      if (event.kind !== 'key' || !event.text) break;
      text += event.text;
    }
    return { ...key, text };
  }

  private paste({ text }: Paste, ink: InkLayer | undefined): MaybePromise<void> {
    const { ui } = this;
    if (text === undefined) {
      throw new HexinkError(`a paste is limited to ${formatSize(BigInt(PASTE_LIMIT))}; use insert-file`);
    }
    if (ink) return ui.dialog?.paste(text, ink);
    return text === '' ? undefined : ui.run(`paste-text ${quoteWord(text)}`);
  }

  private press(key: Key): MaybePromise<unknown> {
    const { ui } = this;
    const { dialog, editor } = ui;
    if (dialog) {
      if (key.text && dialog === ui.overTyping)
        return ui.notify('Typing has stopped: Left, Right and Enter choose an answer');
      const handled = andThen(this.ink(), (ink) => dialog.handleKey(key, ink));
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

  private runBinding(pressed: Key): MaybePromise<unknown> {
    const { ui, situation } = this;
    const key = this.asBound(pressed);
    const leavesTyping = situation.modes.includes('edit') && key.afterEscape?.text === undefined;
    if (key.afterEscape && (leavesTyping || !ui.keys.wants(key, situation)))
      return this.mayBeTwoKeys(key.afterEscape) ? this.asTwoKeys(key.afterEscape) : undefined;
    const outcome = ui.keys.read(key, situation);
    if (outcome.kind === 'nothing') return undefined;
    if (outcome.kind === 'run') {
      const command = ui.editor.commands.find(outcome.line.split(' ')[0]!);
      if (command?.immediate && command.menu === 'Go') this.moves++;
      // Vim's editing keys are plain letters, which are as likely to be meant for the panel.
      const isKept = command?.keysOnly && ui.focusedPanel && command.requires?.includes(writable);
      return isKept ? ui.notify(PANEL_HAS_KEYS) : ui.run(outcome.line);
    }
    if (outcome.kind === 'pattern') {
      ui.patternRequest = outcome;
      return ui.screen.openDialog('pattern-prompt');
    }
    if (outcome.kind === 'typing') {
      this.queue.splice(this.next, 0, pressed);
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
    this.queue.splice(this.next, 0, second);
    return this.press(ESCAPE);
  }
}
