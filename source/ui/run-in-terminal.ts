import { COMMANDS } from '../commands/all-commands.js';
import { terminalLink } from '../commands/clipboard/state.js';
import { Editor } from '../commands/core/editor.js';
import { SILENT } from '../commands/core/frontend.js';
import { QuestionError } from '../commands/core/question-error.js';
import { writeResult, type Launch, checkResult } from '../commands/launch.js';
import { startRemembering } from '../commands/remembering/memory.js';
import { settingsFileOf } from '../commands/screen/state.js';
import { awaitWhole } from '../commands/storage/await-stream.js';
import { addStore, openDocument } from '../commands/storage/open-document.js';
import { HexinkError, NegativeAnswer } from '../engine/base/errors.js';
import { chunkCache } from '../engine/document/chunk-cache.js';
import { ClosedPipe } from '../engine/storage/sink.js';
import { memoryStore } from '../engine/storage/stores/memory-store.js';
import { FEATURES } from './all-features.js';
import { identifier } from './clipboard/identify.js';
import { Decoder } from './core/input/decoder.js';
import { Dispatcher } from './core/input/dispatcher.js';
import { fitViews } from './core/layout/layout.js';
import { detectCapabilities, requireScreenTerminal } from './core/terminal/capabilities.js';
import { Display } from './core/terminal/display.js';
import { handleEndings } from './core/terminal/endings.js';
import { Terminal } from './core/terminal/terminal.js';
import { Ui, type Surface } from './core/ui.js';

/** The editor on the user's own terminal, from opening the files to the exit status. */
class TerminalSession implements Surface {
  readonly hasColor: boolean;
  private readonly terminal: Terminal;
  private readonly editor: Editor;
  private readonly ui: Ui;
  private readonly display: Display;
  private readonly dispatcher: Dispatcher;
  private hasEnded = false;
  /** They wait for any question that opening raised: an edit or a save would spoil what there is to recover. */
  private areStepsHeld = false;

  constructor(private readonly launch: Launch) {
    const capabilities = detectCapabilities(process.env, launch.color);
    this.terminal = new Terminal(capabilities.dialect);
    requireScreenTerminal(process.env);
    this.hasColor = capabilities.colors !== 0;
    this.editor = new Editor(COMMANDS, SILENT, launch.settings, launch.policy);
    settingsFileOf(this.editor).path = launch.settingsFile;
    this.ui = new Ui(this.editor, this, FEATURES);
    const display = (this.display = new Display(this.ui, this.terminal, capabilities));
    this.dispatcher = new Dispatcher(
      this.ui,
      () => display.size,
      (hasOnlyMoved) => this.afterKeys(hasOnlyMoved),
      () => display.loadInk(),
      () => display.isLaidOut,
    );
    const decoder = new Decoder((events) => this.hasEnded || this.dispatcher.feed(events), {
      ...capabilities,
      expectsKeyAfterEscape: () => this.ui.keymap.isModal,
    });
    this.terminal.received.subscribe((bytes) => decoder.feed(bytes, this.editor.busy !== undefined));
    decoder.hadAltMode.subscribe(() => this.terminal.keepAltMode());
    terminalLink(this.editor).identify = identifier(this.terminal, decoder);
  }

  async run(): Promise<number> {
    const { editor, ui, display, launch } = this;
    // Opening comes first: ssh may want the terminal for a password.
    for (const location of launch.locations) await openDocument(editor, location, launch.documentOptions);
    if (editor.documents.length === 0) await addStore(editor, memoryStore('untitled'));
    editor.show(editor.documents[0]!);
    await checkResult(editor);

    startRemembering(editor);
    handleEndings(this.terminal, editor, () => this.stopInput());
    process.on('SIGWINCH', () => this.redraw());
    process.on('SIGTSTP', () => this.stop(process.pid));
    process.on('SIGCONT', () => this.terminal.isEntered && this.resume());
    editor.changed.subscribe(() => this.dispatcher.willSettle || display.drawSoon());
    chunkCache.loaded.subscribe(() => display.drawSoon());
    this.terminal.enter();

    const status = this.untilQuit();
    this.areStepsHeld = launch.steps.length > 0 && ui.dialog !== undefined;
    if (launch.steps.length === 0) this.terminal.setAltMode();
    if (launch.steps.length === 0 || this.areStepsHeld) display.draw();
    else this.startSteps();
    setImmediate(() => ui.features.forEach((feature) => void ui.guard(() => feature.start?.(ui))));
    return status;
  }

  send(sequence: string): void {
    this.terminal.write(sequence);
  }

  redraw(): void {
    this.display.redraw();
  }

  /** Stops the whole process group, as the terminal's own Ctrl+Z would. */
  suspend(): void {
    this.stop(0);
  }

  async lend(work: () => Promise<void>): Promise<void> {
    if (!this.terminal.isEntered) return work();
    this.terminal.leave();
    this.terminal.isLent = true;
    try {
      await work();
    } finally {
      this.terminal.isLent = false;
      if (!this.hasEnded) this.resume();
    }
  }

  private afterKeys(hasOnlyMoved: boolean): void {
    const { editor, ui } = this;
    if (this.areStepsHeld && !ui.dialog && !editor.busy && !this.hasEnded) {
      this.areStepsHeld = false;
      editor.show(editor.documents[0]!);
      this.startSteps();
    }
    if (!this.hasEnded && !this.dispatcher.isBusy) this.terminal.setAltMode();
    if (hasOnlyMoved) this.display.drawCaret();
    else this.display.draw();
  }

  private startSteps(): void {
    this.dispatcher.waitFor(Promise.resolve(this.ui.guard(() => this.runSteps())));
  }

  private async runSteps(): Promise<void> {
    for (const { origin, invocation } of this.launch.steps) {
      if (this.hasEnded) return;
      fitViews(this.ui, this.display.size);
      try {
        // Only going somewhere can be done before a stream has ended.
        const { editor } = this;
        if (!invocation.command.immediate)
          await editor.perform('read', async (job) => awaitWhole(editor.view.document, job));
        await editor.run(invocation);
      } catch (error) {
        throw error instanceof HexinkError && !(error instanceof QuestionError)
          ? new HexinkError(`${origin}: ${error.message}`)
          : error;
      }
    }
  }

  /** A result that cannot be written to `-o` leaves the editor open, with its edits. */
  private async untilQuit(): Promise<number> {
    const { editor, terminal } = this;
    for (;;) {
      const discarded = await new Promise<boolean>((resolve) => {
        const stop = editor.ended.subscribe((event) => {
          stop();
          this.stopInput();
          resolve(event.discarded);
        });
      });
      terminal.leave();
      let unwritten: NegativeAnswer | undefined;
      try {
        if (!discarded) await writeResult(editor);
      } catch (error) {
        if (error instanceof NegativeAnswer) unwritten = error;
        else if (!(error instanceof ClosedPipe)) {
          this.hasEnded = false;
          this.ui.report(error);
          this.resume();
          continue;
        }
      }
      for (const document of editor.documents) await document.close();
      if (unwritten) throw unwritten;
      return discarded && editor.policy.output !== undefined ? 1 : 0;
    }
  }

  private stopInput(): void {
    this.hasEnded = true;
    this.dispatcher.stop();
  }

  private stop(pid: number): void {
    this.terminal.leave();
    const listeners = process.listeners('SIGTSTP');
    process.removeAllListeners('SIGTSTP').kill(pid, 'SIGTSTP');
    for (const listener of listeners) process.on('SIGTSTP', listener);
    this.resume();
  }

  private resume(): void {
    this.terminal.enter();
    this.redraw();
  }
}

export function runInTerminal(launch: Launch): Promise<number> {
  return new TerminalSession(launch).run();
}
