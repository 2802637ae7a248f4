import type { Invocation } from '../../commands/core/command-table.js';
import type { Command } from '../../commands/core/command.js';
import type { Editor } from '../../commands/core/editor.js';
import type { Answer, Frontend, Question, Screen, Severity } from '../../commands/core/frontend.js';
import { QuestionError } from '../../commands/core/question-error.js';
import type { Settings } from '../../commands/core/settings.js';
import { keepingSize, ResizeQuestion } from '../../commands/core/size-guard.js';
import { Cancelled, describeError, errorCode, HexinkError } from '../../engine/base/errors.js';
import { andThen, tryCatch, type MaybePromise } from '../../engine/base/maybe-promise.js';
import type { SubjectStates } from '../../engine/base/subject-state.js';
import { keyLabel } from '../../keymap/key-name.js';
import { KeyReader, type PatternRequest } from '../../keymap/key-reader.js';
import type { Keymap, Mode } from '../../keymap/keymap.js';
import { loadKeymap } from '../../keymap/load-keymap.js';
import { featuresWith, type Feature, type Panel } from './feature.js';
import { resizeDialog } from './resize-dialog.js';
import { BUILT_IN_THEMES, loadTheme, type Theme } from './themes/theme.js';
import { Dialog, type DialogSpec } from './widgets/dialog.js';
import { answersDialog, questionDialog } from './widgets/message-dialogs.js';

const ANSWER_LIMIT = 100_000;

/** What the interface needs from whatever shows it: hexink's own terminal, or a host's Ink app. */
export interface Surface extends Pick<Screen, 'send' | 'lend' | 'redraw' | 'suspend'> {
  readonly hasColor: boolean;
  /** False keeps the dialog of this name shut. */
  mayOpen?(name: string): boolean;
}

/** The state of the interface that is not the editor's: theme, keymap, dialogs and the message line. */
export class Ui implements Frontend {
  theme!: Theme;
  keymap!: Keymap;
  /** Only the last is shown. */
  readonly dialogs: Dialog[] = [];
  /** Shown in place of the hints until the next key. */
  message: { readonly text: string; readonly severity: Severity } | undefined;
  /** Holds the keys of a count, an operator or a sequence so far. */
  readonly keys = new KeyReader();
  /** What the prompt for a key's `<pattern>` is to do. */
  patternRequest: PatternRequest | undefined;
  /** A question that came up in the middle of typing. The characters that follow must not answer it. */
  overTyping: Dialog | undefined;
  readonly screen: Screen;
  /** What the subjects keep here, through `uiState`. */
  readonly states: SubjectStates = new Map();
  private readonly histories = new Map<string, string[]>();
  private readonly forms = new Map<unknown, unknown>();
  private answers: string[] = [];
  private adopted: Settings | undefined;

  /** Throws if the settings name a broken theme or keymap. */
  constructor(
    readonly editor: Editor,
    private readonly surface: Surface,
    readonly features: readonly Feature[],
  ) {
    this.screen = {
      send: (sequence) => surface.send(sequence),
      lend: (work) => surface.lend(work),
      redraw: () => surface.redraw(),
      suspend: () => surface.suspend(),
      adopt: (settings) => this.adopt(settings),
      openDialog: (name) => this.openNamed(name),
      ask: (question) => this.ask(question, true),
      focusable: () => this.panels.flatMap((panel) => (panel.handleKey ? panel.name : [])),
    };
    this.adopt(editor.settings);
    editor.frontend = this;
  }

  get dialog(): Dialog | undefined {
    return this.dialogs.at(-1);
  }

  get panels(): Panel[] {
    return featuresWith(this, 'panels').flatMap((feature) => feature.panels(this));
  }

  get focusedPanel(): Panel | undefined {
    const { focus } = this.editor;
    return focus === undefined ? undefined : this.panels.find(({ name }) => name === focus);
  }

  /** The modes whose bindings hold now. */
  get modes(): Mode[] {
    const { view, isTyping, focus } = this.editor;
    const pane = focus === undefined ? view.pane : 'hex';
    const modes: Mode[] = this.keymap.isModal ? [pane, isTyping ? 'edit' : 'normal'] : [pane];
    return view.anchor?.sticky && !modes.includes('edit') ? [...modes, 'visual'] : modes;
  }

  /** The modes in which the most keys are commands: those that help and the palette describe. */
  get commandModes(): Mode[] {
    return this.keymap.isModal ? ['hex', 'normal'] : ['hex'];
  }

  /** The first key that runs a command line, as people write it; else how to reach it where the caret is. */
  keyFor(line: string): string {
    const [keys] = this.keymap.keysFor(line, this.modes);
    if (keys) return keyLabel(keys);
    const [palette] = this.keymap.keysFor('palette', this.modes);
    const colonTypes = this.keymap.resolve([], ':', this.modes) !== 'command-line';
    return colonTypes && palette ? `${keyLabel(palette)} ${line}` : `:${line}`;
  }

  /** What has been entered in the text fields that share this name, for Up and Down. Oldest first. */
  history(name: string): string[] {
    if (!this.histories.has(name)) {
      const kept = featuresWith(this, 'history')[0]?.history(name, this);
      this.histories.set(name, kept ?? []);
    }
    return this.histories.get(name)!;
  }

  /** A dialog's controls, which `create` makes when it first opens. So it reopens as it was left. */
  keptForm<Form>(create: (ui: Ui) => Form): Form {
    if (!this.forms.has(create)) this.forms.set(create, create(this));
    return this.forms.get(create) as Form;
  }

  /** Asks for a frame, when something on screen has changed outside a key or a command. */
  refresh(): void {
    this.editor.changed.emit();
  }

  open(spec: DialogSpec): void {
    this.dialogs.push(new Dialog(spec, this));
    this.refresh();
  }

  /** Runs commands in turn as given by hand, stopping at a failure, which it throws or rejects with. */
  run(...lines: (string | Invocation)[]): MaybePromise<void> {
    const [line, ...later] = lines;
    if (line === undefined) return undefined;
    const { editor } = this;
    const parse = (given: string | Invocation): Invocation | undefined =>
      typeof given === 'string' ? editor.commands.parse(given) : given;
    const parsed = parse(line);
    if (!parsed) return this.run(...later);
    const invocation = { ...parsed, isByHand: true };
    // A modal keymap has keys of its own for removing, and its typing goes on past the end as vi's does.
    const isExempt = this.keymap.isModal && ['cut', 'type'].includes(invocation.command.name);
    const done = tryCatch(
      () => editor.run(isExempt ? invocation : keepingSize(invocation)),
      (error) => {
        if (error instanceof ResizeQuestion)
          error.refused.push(...later.flatMap((next) => parse(next) ?? []));
        throw error;
      },
    );
    return andThen(done, () => {
      this.endSelectModeAfter(invocation.command);
      return this.run(...later);
    });
  }

  /** Once a selection has been used, the next move must not carry it along. */
  private endSelectModeAfter({ immediate, keysOnly, menu }: Command): void {
    const { view } = this.editor;
    const isStillSelecting =
      immediate || keysOnly || this.dialog || ['Go', 'Select', 'View', 'Help'].includes(menu);
    if (view.anchor?.sticky && !isStillSelecting) view.anchor = undefined;
  }

  /** Does the work and reports its failure, if any, instead of throwing it. */
  guard(work: () => MaybePromise<unknown>): MaybePromise<void> {
    const done = tryCatch(work, (error) => this.report(error));
    return andThen(done, () => this.showAnswers());
  }

  /** A message, or a question if the error offers a way out. */
  report(error: unknown): void {
    if (error instanceof ResizeQuestion) {
      this.open(resizeDialog(error, this));
      if (error.refused[0]!.command.name === 'type') this.overTyping = this.dialog;
      return;
    }
    if (error instanceof QuestionError) return this.ask(error.question);
    this.notify(messageOf(error), error instanceof Cancelled ? 'info' : 'error');
  }

  answer({ text }: Answer): void {
    if (this.answers.length < ANSWER_LIMIT) this.answers.push(...text.split('\n', ANSWER_LIMIT));
  }

  /** What has not been read yet is not pushed out: a lesser message gives way, a grave one is added. */
  notify(text: string, severity: Severity = 'info'): void {
    const unread = this.message?.severity === 'info' ? undefined : this.message;
    if (!unread) this.message = { text, severity };
    else if (!unread.text.includes(text) && unread.text.length < 400) {
      this.message = {
        text: `${unread.text}. ${text}`,
        severity: severity === 'error' ? severity : unread.severity,
      };
    } else return;
    this.refresh();
  }

  private showAnswers(): void {
    const { answers } = this;
    if (answers.length === 0) return;
    this.answers = [];
    if (answers.length === 1) this.notify(answers[0]!);
    else this.open(answersDialog(answers));
  }

  private ask(question: Question, isUnprompted: boolean = false): void {
    const dialog = questionDialog(question, this);
    if (!this.dialogs.some(({ spec }) => spec.text === dialog.text)) this.open({ ...dialog, isUnprompted });
  }

  private openNamed(name: string): MaybePromise<void> {
    const factory = this.features.find((feature) => feature.dialogs?.[name])?.dialogs?.[name];
    if (!factory) throw new HexinkError(`there is no dialog "${name}"`);
    if (this.surface.mayOpen?.(name) === false) return undefined;
    return andThen(factory(this), (spec) => this.open(spec));
  }

  private adopt(settings: Settings): void {
    const { adopted, editor, surface } = this;
    const keymap =
      settings.keymap === adopted?.keymap ? this.keymap : loadKeymap(settings.keymap, editor.commands);
    if (settings.theme !== adopted?.theme) {
      const theme = loadTheme(settings.theme);
      this.theme = surface.hasColor ? theme : BUILT_IN_THEMES.monochrome;
    }
    [this.keymap, this.adopted] = [keymap, settings];
  }
}

export function messageOf(error: unknown): string {
  const isExpected = error instanceof HexinkError || errorCode(error)?.startsWith('E');
  return `${isExpected ? '' : 'internal error: '}${describeError(error)}`;
}
