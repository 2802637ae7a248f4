import { QuestionError } from '../../../commands/core/question-error.js';
import { Cancelled } from '../../../engine/base/errors.js';
import { andThen, tryCatch, type MaybePromise } from '../../../engine/base/maybe-promise.js';
import type { Selection } from '../../../engine/document/selection.js';
import { wrap, type Line } from '../cells/line.js';
import type { Hint } from '../feature.js';
import type { Key, Mouse } from '../input/events.js';
import { messageOf, type Ui } from '../ui.js';
import { ChoiceField, WORD_PAUSE_MS, type Field } from './fields.js';
import { readingLines } from './readings.js';
import type { AnyTable } from './table.js';
import { TextField, type TextInputLink } from './text-field.js';
import { Visit } from './visit.js';

export interface Action {
  readonly label: string;
  /** A key that runs it from anywhere in the dialog. One that would type works only outside the fields. */
  readonly key?: string;
  /** The dialog stays. Otherwise it goes at once, and comes back, still filled in, if `run` fails. */
  readonly keepOpen?: boolean;
  /** It has a key and a hint, but no button. */
  readonly hidden?: boolean;
  readonly visible?: () => boolean;
  run(): MaybePromise<unknown>;
}

/** A dialog, described. From the top: text, fields, their readings, preview, table, the last failure, buttons. */
export interface DialogSpec {
  readonly title: string | (() => string);
  /** In cells, 64 if absent. It takes the screen's whole width where that would leave only a thin margin. */
  readonly width?: number;
  /** `bottom` leaves the first rows of bytes in sight. `under` also ends the views there, so it hides no caret. */
  readonly placement?: 'centre' | 'bottom' | 'under';
  readonly text?: string;
  readonly fields?: readonly Field[];
  /** What has the keys when it opens. If absent: the first text field, else whatever comes first. */
  readonly focus?: Stop;
  /** Called for every frame. What it throws is shown in its place. */
  preview?(width: number): readonly Line[];
  /** Rows kept for the preview, so that the dialog does not jump as one types. */
  readonly previewRows?: number;
  readonly table?: AnyTable | (() => AnyTable | undefined);
  /** The most rows for the table, header included. It takes all there are if absent. */
  readonly tableRows?: number;
  /** The fields narrow the table down: Up, Down, PgUp and PgDn move in it while one types. */
  readonly filters?: boolean;
  /** Enter runs the first. */
  readonly actions?: readonly Action[];
  /** What Enter or a double click does in the table, if not the first action. */
  readonly tableAction?: Action;
  /** Hints that its controls do not give themselves. */
  hints?(): readonly Hint[];
  /** For a list of places: the one under the cursor. It is shown in the bytes until an action runs or the dialog closes. */
  place?(): Selection | undefined;
  /** The palette has opened it for one of the things that it offers. Returns what should have the keys. */
  startOn?(choice: string): Stop | undefined;
  /** It appears by itself, so characters that were typed before it was seen must not answer it. */
  readonly isUnprompted?: boolean;
  /** A field's value has changed. */
  onChange?(field: Field): void;
  onClose?(): void;
}

type Stop = Field | AnyTable | Action;

/** An open dialog: its focus, its keys and its last failure. */
export class Dialog {
  error: string | undefined;
  /** The screen row where Ink last put its top edge. */
  top: number | undefined;
  private wasSeen = false;
  private chosenFocus: Stop | undefined;
  /** When a character that meant nothing here was last typed. The rest of its word runs no action. */
  private strayAt = -Infinity;
  private visit: Visit | undefined;
  private isPerforming = false;

  constructor(
    readonly spec: DialogSpec,
    private readonly ui: Ui,
  ) {
    this.moveFocus(spec.focus ?? this.fields.find((field) => field instanceof TextField) ?? this.stops[0]);
  }

  get title(): string {
    const { title } = this.spec;
    return typeof title === 'string' ? title : title();
  }

  get fields(): Field[] {
    return this.spec.fields?.filter((field) => field.options.visible?.() ?? true) ?? [];
  }

  get table(): AnyTable | undefined {
    const { table } = this.spec;
    return typeof table === 'function' ? table() : table;
  }

  get buttons(): Action[] {
    return this.actions.filter((action) => !action.hidden);
  }

  get focus(): Stop | undefined {
    const { stops, chosenFocus } = this;
    return chosenFocus && stops.includes(chosenFocus) ? chosenFocus : stops[0];
  }

  set focus(stop: Stop | undefined) {
    this.moveFocus(stop);
  }

  get takesText(): boolean {
    return this.focus instanceof TextField;
  }

  get tableHasKeys(): boolean {
    return this.spec.filters === true || this.focus === this.table;
  }

  /** What Enter would run now. */
  get defaultAction(): Action | undefined {
    const { actions, focus, spec } = this;
    return (
      actions.find((action) => action === focus) ??
      (this.tableHasKeys ? spec.tableAction : undefined) ??
      actions[0]
    );
  }

  get hints(): Hint[] {
    const { defaultAction, focus, spec, stops } = this;
    const own = focus && 'hints' in focus ? focus.hints : [];
    const keyed = this.actions.flatMap(({ key, label }) =>
      key && this.isLive(key) ? [[key, label] as const] : [],
    );
    const isPlainList = spec.filters && this.fields.length === 1 && this.buttons.length === 0;
    const movesOn = stops.length > 1 && !isPlainList && !own.some(([key]) => key === 'tab');
    return [
      ...(defaultAction ? [['enter', defaultAction.label] as const] : []),
      ...(spec.hints?.() ?? []),
      ...(movesOn ? [['tab', 'Next'] as const] : []),
      ...keyed,
      ...(spec.filters ? [['Up/Down', 'Move'] as const] : []),
      ...own,
    ];
  }

  /** It stays the same while other fields and buttons come and go. */
  nameOf(control: Field | Action): string {
    const { fields = [], actions = [] } = this.spec;
    return `control ${[...fields, ...actions].indexOf(control)}`;
  }

  /** In a plain question each button has a letter: the first of its label that no earlier button took. */
  mnemonicOf(button: Action): number {
    if (this.fields.length > 0 || this.table) return -1;
    const taken = new Set<string>();
    for (const candidate of this.buttons) {
      const letters = [...candidate.label.toLowerCase()];
      const index = letters.findIndex((letter) => /[a-z]/.test(letter) && !taken.has(letter));
      if (candidate === button) return index;
      taken.add(letters[index] ?? '');
    }
    return -1;
  }

  /** The readings of the fields, and then the dialog's own preview or the first thing that is wrong. */
  preview(width: number): readonly Line[] {
    const failures: unknown[] = [];
    const readings = readingLines(this.fields, width, (error) => failures.push(error));
    try {
      if (failures.length === 0) return [...readings, ...(this.spec.preview?.(width) ?? [])];
    } catch (error) {
      failures.push(error);
    }
    const message = messageOf(failures[0]);
    const rows = message === this.error ? [] : wrap(message, width);
    return [...readings.filter(Boolean), ...rows.map((text): Line => ({ text, style: 'error' }))];
  }

  /** It has buttons and nothing else. */
  get isQuestion(): boolean {
    return this.fields.length === 0 && !this.table && this.buttons.length > 0;
  }

  startOn(choice: string): void {
    this.moveFocus(this.spec.startOn?.(choice) ?? this.focus);
  }

  /** Call before each frame. */
  showPlace(): void {
    const place = this.isPerforming ? undefined : this.spec.place?.();
    if (place) (this.visit ??= new Visit(this.ui.editor.view)).show(place);
    else this.endVisit();
  }

  /** Call when it has been drawn. Keys that are already on their way are read in the turn between. */
  markShown(): void {
    if (!this.wasSeen) setImmediate(() => setImmediate(() => (this.wasSeen = true)));
  }

  close(): void {
    this.endVisit();
    this.withdraw();
    this.spec.onClose?.();
  }

  /** False if the key means nothing here. */
  handleKey(key: Key, input: TextInputLink): MaybePromise<boolean> {
    const { text } = key;
    if (text === undefined || this.takesText) {
      // That Enter ends a line that was meant for somewhere else, such as `:q!`.
      const endsStrayLine = key.name === 'enter' && this.strayAt > -Infinity && this.isQuestion;
      this.strayAt = -Infinity;
      if (endsStrayLine) return this.explainAnswers();
      return this.obey(key, input);
    }
    const wouldType =
      this.ui.editor.view.pane === 'text' || this.ui.keymap.isModal || /^[\da-f]$/i.test(text);
    if (this.spec.isUnprompted && !this.wasSeen && wouldType) return true;
    const isInWord = Date.now() - this.strayAt < WORD_PAUSE_MS;
    return andThen(!isInWord && this.obey(key, input), (used) => {
      if (!used) this.strayAt = Date.now();
      if (!used && this.isQuestion && text !== ':') this.explainAnswers();
      return used;
    });
  }

  paste(text: string, input: TextInputLink): void {
    const { focus } = this;
    if (!(focus instanceof TextField)) return;
    const lines = text.replace(/[\r\n]+$/, '').split(/\r\n?|\n/);
    const fits = this.change(focus, () => focus.type(lines.join(' '), input));
    this.error = fits ? undefined : 'the paste is too long for a field';
    if (fits && lines.length > 1) this.ui.notify('Line breaks were pasted as spaces', 'warning');
  }

  clickField(field: Field, { action, x }: Mouse): void {
    if (action !== 'press') return;
    this.chosenFocus = field;
    this.change(field, () => field.click(x));
  }

  clickTable(mouse: Mouse): MaybePromise<unknown> {
    const table = this.table!;
    if (mouse.button === 'left' && !this.spec.filters) this.chosenFocus = table;
    const isOnRow = table.handleMouse(mouse);
    return isOnRow && mouse.isDouble ? this.navigate('enter') : undefined;
  }

  perform(action: Action): MaybePromise<void> {
    for (const field of this.fields) if (field instanceof TextField) field.remember();
    if (!action.keepOpen) this.withdraw();
    this.endVisit();
    this.isPerforming = true;
    const succeed = (): void => {
      this.isPerforming = false;
      if (action.keepOpen) this.ui.refresh();
      else this.spec.onClose?.();
    };
    return tryCatch(
      () => andThen(action.run(), succeed),
      (error) => {
        const isQuestion = error instanceof QuestionError;
        if (isQuestion || error instanceof Cancelled || this.stops.length === this.buttons.length) {
          succeed();
          return this.ui.report(error);
        }
        this.isPerforming = false;
        this.error = messageOf(error);
        if (!action.keepOpen) this.ui.dialogs.push(this);
      },
    );
  }

  private get actions(): Action[] {
    return this.spec.actions?.filter((action) => action.visible?.() ?? true) ?? [];
  }

  /** Where Tab stops. */
  private get stops(): Stop[] {
    const { table } = this;
    return [...this.fields, ...(table ? [table] : []), ...this.buttons];
  }

  private obey(key: Key, input: TextInputLink): MaybePromise<boolean> {
    const { focus, table, ui } = this;
    const { name } = key;
    if (name === 'esc' || name === 'ctrl+c') return andThen(this.close(), () => true);
    const chooser = focus instanceof ChoiceField ? focus : undefined;
    // The word was meant for somewhere else, so the form is not what its Enter was meant for.
    if (name === 'enter' && chooser?.complaint) {
      chooser.endWord();
      return true;
    }
    this.error = undefined;
    const action =
      this.actions.find((candidate) => candidate.key === name && this.isLive(name)) ??
      this.buttons.find(
        (button) =>
          key.text && button.label[this.mnemonicOf(button)]?.toLowerCase() === key.text.toLowerCase(),
      );
    if (action) return andThen(this.perform(action), () => true);

    const scrollsTable = this.spec.filters && /^(page)?(up|down)$/.test(name);
    if (table && (focus === table || scrollsTable)) {
      return andThen(table.handleKey(key, ui), (used) => used || this.navigate(name));
    }
    const field = this.fields.find((candidate) => candidate === focus);
    const used = field && this.change(field, () => field.handleKey(key, input));
    this.error = chooser?.complaint;
    return used || this.navigate(name);
  }

  private explainAnswers(): true {
    this.ui.notify('Left, Right and Enter choose an answer, or its underlined letter; Esc gives none');
    return true;
  }

  private endVisit(): void {
    this.visit?.end();
    this.visit = undefined;
  }

  private isLive(key: string): boolean {
    const editsText = /^(shift\+)?.$|^(space|plus|minus|delete|backspace)$/.test(key);
    return !editsText || !this.fields.some((field) => field === this.focus);
  }

  private navigate(name: string): MaybePromise<boolean> {
    const { stops, defaultAction } = this;
    if (name === 'enter' || (name === 'space' && this.focus === defaultAction)) {
      return andThen(defaultAction ? this.perform(defaultAction) : this.close(), () => true);
    }
    const step = ['tab', 'down', 'right'].includes(name)
      ? 1
      : ['shift+tab', 'up', 'left'].includes(name)
        ? -1
        : 0;
    if (step !== 0) this.moveFocus(stops.at((stops.indexOf(this.focus!) + step) % stops.length));
    return step !== 0;
  }

  private moveFocus(stop: Stop | undefined): void {
    this.chosenFocus = stop;
    if (stop instanceof ChoiceField) stop.endWord();
    if (stop instanceof TextField && !stop.options.continues) stop.selectAll();
  }

  private change<T>(field: Field, edit: () => T): T {
    const before = field.value;
    const result = edit();
    if (field.value !== before) this.spec.onChange?.(field);
    return result;
  }

  private withdraw(): void {
    const index = this.ui.dialogs.indexOf(this);
    if (index >= 0) this.ui.dialogs.splice(index, 1);
  }
}
