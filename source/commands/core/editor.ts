import { Emitter } from '../../engine/base/emitter.js';
import { Cancelled, describeError, HexinkError } from '../../engine/base/errors.js';
import { Job } from '../../engine/base/job.js';
import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import type { SubjectStates } from '../../engine/base/subject-state.js';
import { formatOffset } from '../../engine/base/text/format.js';
import type { Document } from '../../engine/document/document.js';
import { Rope } from '../../engine/document/rope.js';
import { View } from '../../engine/document/view.js';
import type { Inputs } from '../../engine/storage/same-file.js';
import type { CommandTable, Invocation } from './command-table.js';
import type { Command } from './command.js';
import { withAddresses } from './error-addresses.js';
import type { Answer, Frontend, Severity } from './frontend.js';
import { DEFAULT_SETTINGS, type Settings } from './settings.js';

/** Start-up choices that hold for every document of the run. */
export interface Policy {
  readonly readOnly?: boolean;
  readonly writable?: boolean;
  readonly sudo?: boolean;
  readonly create?: boolean;
  /** What to do with the unsaved edits of a run that was cut off. Absent: ask. */
  readonly recovery?: 'recover' | 'discard';
  /** `-o`: where the result goes when the run ends. */
  readonly output?: string;
  /** Files that the start-up flags name, and that no command may therefore replace. */
  readonly inputs?: Inputs;
}

/** What `-o` writes. */
export interface Result {
  readonly document: Document;
  /** The path or URL that it was read from; `-` for standard input. */
  readonly origin: string;
}

/** The one mutable object: documents, their views and the running jobs. Commands are the way to change it. */
export class Editor {
  /** Fires when anything on screen may have changed. */
  readonly changed = new Emitter();
  /** Fires on `quit`. */
  readonly ended = new Emitter<{ readonly discarded: boolean }>();
  /** In tab order. */
  readonly documents: Document[] = [];
  readonly views: View[] = [];
  /** The views on screen: one, or two when split. */
  shown: View[] = [];
  /** The active view. It is there from the first `add` on. */
  view!: View;
  /** The name of the panel that has the keys; undefined if the bytes have them. */
  focus: string | undefined;
  /** Under a modal keymap, whether keys type. */
  isTyping = false;
  clipboard = Rope.EMPTY;
  readonly jobs = new Set<Job>();
  /** What the subjects keep here, through `editorState`. */
  readonly states: SubjectStates = new Map();
  /** The first document of a run with `-o`, until it is closed. No other takes its place. */
  result: Result | undefined;
  private running: Promise<void> | undefined;
  private waiting = 0;

  constructor(
    readonly commands: CommandTable,
    public frontend: Frontend,
    public settings: Settings = DEFAULT_SETTINGS,
    readonly policy: Policy = {},
  ) {}

  /** Settles when every command given so far has ended; undefined if none is running. */
  get busy(): Promise<void> | undefined {
    return this.running;
  }

  /** What no command may write over: the open documents, and the files that the start-up flags name. */
  inputs(output: string | number): string[] {
    return [
      ...this.documents.flatMap(({ store }) => store.identity ?? []),
      ...(this.policy.inputs?.(output) ?? []),
    ];
  }

  /** Adds a tab and shows it. `openDocument` does this and more. */
  add(document: Document): View {
    if (this.documents.length === 0 && this.policy.output !== undefined)
      this.result = { document, origin: document.store.identity ?? '-' };
    this.documents.push(document);
    document.events.subscribe(() => this.changed.emit());
    return this.show(document);
  }

  /** Shows a document in place of the active view, where that document was last left. */
  show(document: Document): View {
    const other = this.shown.find((view) => view !== this.view);
    const view =
      this.views.find((candidate) => candidate.document === document && candidate !== other) ??
      this.newView(document);
    this.shown = other ? this.shown.map((shown) => (shown === other ? other : view)) : [view];
    this.view = view;
    this.changed.emit();
    return view;
  }

  newView(document: Document): View {
    const view = new View(document);
    if (typeof this.settings.width === 'number') view.resize(this.settings.width, view.rows);
    this.views.push(view);
    return view;
  }

  /** Runs a command after those given before it, and throws or rejects with its failure. */
  run(line: string | Invocation): MaybePromise<void> {
    const invocation = typeof line === 'string' ? this.commands.parse(line) : line;
    if (!invocation) return undefined;
    const mayOvertake = this.running && invocation.command.immediate && this.waiting === 0;
    return mayOvertake ? this.execute(invocation) : this.inTurn(() => this.execute(invocation));
  }

  /** Does the work once the commands given so far have ended. Later ones wait for it in turn. */
  inTurn<T>(work: () => MaybePromise<T>): MaybePromise<T> {
    if (!this.running) return this.track(work());
    this.waiting++;
    return this.track(
      this.running.then(() => {
        this.waiting--;
        return work();
      }),
    );
  }

  /** While the work runs, answers go to this list and not to the frontend. */
  async capturing(answers: Answer[], work: () => MaybePromise<void>): Promise<void> {
    const { frontend } = this;
    this.frontend = {
      answer: (answer) => void answers.push(answer),
      notify: (message, severity) => frontend.notify(message, severity),
      screen: frontend.screen,
    };
    const { frontend: capturing } = this;
    try {
      await work();
    } finally {
      if (this.frontend === capturing) this.frontend = frontend;
    }
  }

  /** Runs a command at once, out of turn: for use inside another command. */
  execute({ command, args, isByHand }: Invocation): MaybePromise<void> {
    const reason = this.whyUnavailable(command);
    if (reason) throw new HexinkError(reason);
    const { view } = this;
    const job = new Job(command.name);
    try {
      const result = command.run({ editor: this, view, document: view.document, job, isByHand }, args);
      return result instanceof Promise ? this.watch(job, result) : undefined;
    } finally {
      this.changed.emit();
    }
  }

  whyUnavailable(command: Command): string | undefined {
    for (const requirement of command.requires ?? []) {
      const reason = requirement(this);
      if (reason) return reason;
    }
    return undefined;
  }

  /** Runs work that is no command as a job. */
  perform<T>(label: string, work: (job: Job) => Promise<T>): Promise<T> {
    const job = new Job(label);
    return this.watch(job, work(job));
  }

  /** Starts work that only reads a snapshot, so that no command waits for it. A failure is reported. */
  background(label: string, work: (job: Job) => Promise<void>): Job {
    const job = new Job(label);
    this.watch(job, work(job)).catch((error: unknown) => {
      if (!(error instanceof Cancelled)) this.notify(describeError(error), 'error');
    });
    return job;
  }

  cancelJobs(): void {
    for (const job of this.jobs) job.cancel();
  }

  answer(text: string, data: Answer['data']): void {
    this.frontend.answer({ text, data });
  }

  /** Answers with the address of an offset in the active document. */
  answerOffset(offset: bigint): void {
    const address = this.view.document.addresses.toAddress(offset);
    this.answer(formatOffset(address), { offset: address });
  }

  notify(message: string, severity: Severity = 'info'): void {
    this.frontend.notify(message, severity);
  }

  private async watch<T>(job: Job, work: Promise<T>): Promise<T> {
    this.jobs.add(job);
    this.changed.emit();
    const addresses = this.documents.length > 0 && this.view.document.addresses;
    try {
      return await work;
    } catch (error) {
      throw addresses ? withAddresses(error, addresses) : error;
    } finally {
      this.jobs.delete(job);
      this.changed.emit();
    }
  }

  private track<T>(result: MaybePromise<T>): MaybePromise<T> {
    if (!(result instanceof Promise)) return result;
    const settle = (): void => {
      if (this.running === settled) this.running = undefined;
    };
    const settled: Promise<void> = result.then(settle, settle);
    this.running = settled;
    return result;
  }
}
