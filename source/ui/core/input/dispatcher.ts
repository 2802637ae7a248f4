import { quoteWord } from '../../../commands/core/grammar/words.js';
import { HexinkError } from '../../../engine/base/errors.js';
import { andThen, type MaybePromise } from '../../../engine/base/maybe-promise.js';
import { formatSize } from '../../../engine/base/text/format.js';
import type { Size } from '../cells/canvas.js';
import { fitViews } from '../layout/layout.js';
import { shownJob } from '../panes/hint-line.js';
import type { InkLayer } from '../terminal/ink-layer.js';
import type { Ui } from '../ui.js';
import { PASTE_LIMIT } from './decoder.js';
import type { InputEvent, Key, Paste } from './events.js';
import { KeyRouter } from './key-router.js';
import { Pointer } from './pointer.js';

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
  private readonly router: KeyRouter;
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
    this.router = new KeyRouter(ui, {
      ink,
      putBack: (key) => void this.queue.splice(this.next, 0, key),
      noteMove: () => void this.moves++,
    });
    this.pointer = new Pointer(ui, size, (key) => this.router.runBinding(key));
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
      const result = ui.guard(() => andThen(this.turnOf(event), () => this.handle(event)));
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

  /** Work that no key began, such as a reload, can take long over a slow link. Movement need not wait for it. */
  private turnOf(event: InputEvent): Promise<void> | undefined {
    const { editor, dialog, focusedPanel, keys } = this.ui;
    if (!editor.busy || !editor.view.document.store.source.slow) return editor.busy;
    const isForBytes = event.kind === 'key' && !dialog && !focusedPanel && !keys.isPending;
    return isForBytes && this.router.immediateLineFor(event) ? undefined : editor.busy;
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
    const line = this.router.immediateLineFor(event);
    if (line) void ui.guard(() => ui.run(line));
    return line !== undefined;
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
    return this.router.press(event.text && ui.dialog?.takesText ? this.withTextAfter(event) : event);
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
}
