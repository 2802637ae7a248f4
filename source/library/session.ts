import { AsyncLocalStorage } from 'node:async_hooks';
import { COMMANDS } from '../commands/all-commands.js';
import { CommandTable } from '../commands/core/command-table.js';
import { defineCommand } from '../commands/core/command.js';
import { Editor } from '../commands/core/editor.js';
import type { Frontend } from '../commands/core/frontend.js';
import { rest } from '../commands/core/parameters.js';
import { DEFAULT_SETTINGS, withSetting } from '../commands/core/settings.js';
import { textKind } from '../commands/core/value-kinds.js';
import { addStore, openDocument } from '../commands/storage/open-document.js';
import { closeDocument } from '../commands/storage/tab-commands.js';
import {
  Cancelled,
  describeError,
  HexinkError as EngineError,
  NegativeAnswer,
} from '../engine/base/errors.js';
import type { MaybePromise } from '../engine/base/maybe-promise.js';
import { quoted } from '../engine/base/text/format.js';
import { bookmarksOf } from '../engine/bookmarks/state.js';
import { selectionFrom, spansOf } from '../engine/document/selection.js';
import { memoryStore } from '../engine/storage/stores/memory-store.js';
import { HexinkError } from './errors.js';
import { HostStore } from './host-store.js';
import { SessionWatcher } from './session-events.js';
import type * as api from './types.js';

type Naming = Pick<api.OpenOptions, 'name'>;

function publicError(error: unknown): HexinkError {
  if (error instanceof HexinkError) return error;
  return new HexinkError(describeError(error), error instanceof NegativeAnswer ? 1 : 2, error);
}

function rethrow(error: unknown): never {
  throw publicError(error);
}

/** A number from untyped code would stay in the view, and break every later command. */
function checkOffsets(offsets: readonly unknown[]): void {
  if (offsets.some((offset) => typeof offset !== 'bigint')) {
    throw new EngineError('an offset must be a bigint, such as 16n');
  }
}

const boundsOf = (spans: readonly api.Range[]): bigint[] => spans.flatMap(({ start, end }) => [start, end]);

/** The public face of an `Editor`. */
export class LiveSession implements api.Session {
  /** The editor's frontend whenever no component shows it. */
  readonly frontend: Frontend = {
    answer: () => undefined,
    notify: (text, severity) => this.watcher.emit('message', { text, severity }),
  };
  readonly editor: Editor;
  private readonly watcher: SessionWatcher;
  /** Set inside a caller's own command, whose commands cannot wait for it to end. */
  private readonly inCommand = new AsyncLocalStorage<{ isRunning: boolean }>();
  private cancellations = 0;
  private closing: Promise<void> | undefined;

  constructor({ settings = {}, readOnly, writable, sudo, create }: api.OpenOptions) {
    const chosen = Object.entries(settings).reduce(
      (all, entry) => withSetting(all, ...entry),
      DEFAULT_SETTINGS,
    );
    this.editor = new Editor(new CommandTable(COMMANDS.all), this.frontend, chosen, {
      readOnly,
      writable,
      sudo,
      create,
    });
    this.watcher = new SessionWatcher(this.editor);
    this.editor.ended.subscribe(() => void this.close());
  }

  static async start(input: api.Input, options: api.OpenOptions): Promise<LiveSession> {
    const session = await Promise.resolve()
      .then(() => new LiveSession(options))
      .catch(rethrow);
    await session.open(input, options);
    return session;
  }

  get name(): string {
    return this.editor.view.document.name;
  }

  get size(): bigint {
    return this.editor.view.document.size;
  }

  get caret(): bigint {
    return this.editor.view.caret;
  }

  get modified(): boolean {
    return this.editor.view.document.modified;
  }

  get selection(): Iterable<api.Range> {
    const { selection } = this.editor.view;
    return selection ? { [Symbol.iterator]: () => spansOf(selection) } : [];
  }

  get bookmarks(): readonly api.Bookmark[] {
    return bookmarksOf(this.editor.view.document).index.all();
  }

  run(line: string): Promise<api.Answer[]> {
    const { cancellations } = this;
    return this.inTurn(async () => {
      if (this.cancellations !== cancellations) throw new Cancelled();
      const answers: api.Answer[] = [];
      const invocation = this.editor.commands.parse(line);
      if (invocation) await this.editor.capturing(answers, () => this.editor.execute(invocation));
      return answers;
    });
  }

  isAvailable(line: string): boolean {
    const command = this.editor.commands.find(line.trim().split(/\s/)[0]!);
    return !this.closing && command !== undefined && this.editor.whyUnavailable(command) === undefined;
  }

  cancel(): void {
    this.cancellations++;
    this.editor.cancelJobs();
  }

  read(offset: bigint, length: number): Promise<Uint8Array> {
    return this.inTurn(() => {
      checkOffsets([offset]);
      if (offset < 0n || length < 0) throw new EngineError('the offset and the length cannot be negative');
      return this.editor.view.document.content.bytes(offset, offset + BigInt(length));
    });
  }

  select(spans: readonly api.Range[]): void {
    this.change(() => {
      checkOffsets(boundsOf(spans));
      const outside = spans.some(({ start, end }) => start < 0n || end < start || end > this.size);
      if (outside) throw new EngineError('a span lies outside the data');
      this.editor.view.select(selectionFrom(spans));
    });
  }

  addBookmarks(bookmarks: readonly api.NewBookmark[]): api.Bookmark[] {
    return this.change(() => {
      for (const { spans } of bookmarks) checkOffsets(boundsOf(spans));
      return bookmarksOf(this.editor.view.document).add(bookmarks);
    });
  }

  removeBookmarks(ids: readonly string[]): void {
    this.change(() => bookmarksOf(this.editor.view.document).remove(ids));
  }

  addTemplate(template: object | string): Promise<void> {
    return this.inTurn(async () => {
      const { templatesOf } = await import('../commands/templates/state.js');
      templatesOf(this.editor).library.add(template);
    });
  }

  addCommand(command: api.HostCommand): () => void {
    const { name, summary } = command;
    return this.change(() => {
      if (!/^[a-z][a-z\d-]*$/.test(name)) throw new EngineError(`${quoted(name)} cannot name a command`);
      return this.editor.commands.add(
        defineCommand({
          name,
          summary,
          menu: 'Tools',
          parameters: { words: rest(textKind('WORD')) },
          requires: [
            () => (command.isAvailable?.(this) === false ? `${name} is not available now` : undefined),
          ],
          run: (_context, { words }) => this.runHostCommand(command, words),
        }),
      );
    });
  }

  open(input: api.Input, options: Naming = {}): Promise<void> {
    return this.inTurn(() => this.add(input, options));
  }

  replace(input: api.Input = new Uint8Array(), options: Naming = {}): Promise<void> {
    return this.inTurn(async () => {
      const { editor } = this;
      if (editor.documents.length === 0) return this.add(input, options);
      const { document: old } = editor.view;
      await this.add(input, options);
      if (editor.view.document !== old) await closeDocument(editor, old);
      else await editor.execute(editor.commands.parse('reload --force')!);
    });
  }

  on<Name extends keyof api.SessionEvents>(
    name: Name,
    listener: (event: api.SessionEvents[Name]) => void,
  ): () => void {
    return this.watcher.emitter(name).subscribe(listener);
  }

  close(): Promise<void> {
    this.closing ??= this.inTurn(async () => {
      // Work in the background would keep the host's process alive.
      this.editor.cancelJobs();
      for (const document of this.editor.documents) await document.close();
      this.watcher.emit('close', undefined);
    });
    return this.closing;
  }

  private async add(input: api.Input, { name = 'data' }: Naming): Promise<void> {
    const { editor } = this;
    if (typeof input === 'string') await openDocument(editor, input);
    else if (input instanceof Uint8Array) await addStore(editor, memoryStore(name, Uint8Array.from(input)));
    else await addStore(editor, new HostStore(input, name));
  }

  private async runHostCommand(command: api.HostCommand, words: readonly string[]): Promise<void> {
    const state = { isRunning: true };
    try {
      await this.inCommand.run(state, () => command.run(this, words));
    } catch (error) {
      const message = describeError(error);
      throw error instanceof HexinkError && error.status === 1
        ? new NegativeAnswer(message)
        : new EngineError(message);
    } finally {
      state.isRunning = false;
    }
  }

  private async inTurn<T>(work: () => MaybePromise<T>): Promise<T> {
    if (this.closing) throw publicError('the session is closed');
    // Starting on a later turn lets a listener call in while the command that caused its event is running.
    const later = (): Promise<T> => Promise.resolve().then(work);
    if (this.inCommand.getStore()?.isRunning) return later().catch(rethrow);
    return Promise.resolve(this.editor.inTurn(later)).catch(rethrow);
  }

  private change<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      return rethrow(error);
    } finally {
      this.editor.changed.emit();
    }
  }
}
