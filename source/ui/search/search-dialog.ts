import { splitPrefix } from '../../commands/core/grammar/data.js';
import { quoteWord } from '../../commands/core/grammar/words.js';
import type { SearchArguments } from '../../commands/search/parameters.js';
import { parseMaskedData } from '../../commands/search/pattern.js';
import { searchFor } from '../../commands/search/request.js';
import { isOnHit, lastSearch, type Search } from '../../commands/search/state.js';
import { NegativeAnswer } from '../../engine/base/errors.js';
import { counted } from '../../engine/base/text/format.js';
import { fixedLength, type Pattern } from '../../engine/search/pattern.js';
import type { Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import type { SearchDialogSpec } from './feature.js';
import { SearchForm } from './search-form.js';
import { labelled, previewSearch, showBytes } from './search-preview.js';

const WIDTH = 78;

const PREFIX_TIP: Line = {
  text: 'A number: u32:1000, u16be:0x1F4, f32:1.5.  To be sure: hex:cafe, text:cafe',
  style: 'muted',
};

/** A file is not read while its name is still being typed. */
const namesFile = (text: string): boolean => splitPrefix(text)[0] === 'file';

/** The form, and what has been done with it. It outlives the dialogs, so that they reopen as they were left. */
class Searcher {
  readonly form: SearchForm;
  private draft: { words: string; scope: unknown; search: Search } | undefined;
  private lastRun: { words: string; pattern: Pattern | undefined } | undefined;

  constructor(private readonly ui: Ui) {
    this.form = new SearchForm(ui);
  }

  /** The search that Enter would run. Throws if the form is wrong. */
  read(): Search | undefined {
    const { view, commands } = this.ui.editor;
    if (!this.form.pattern.value || namesFile(this.form.patternText)) return undefined;
    const { words } = this.form;
    const scope = view.selection ?? view;
    if (this.draft?.words !== words || this.draft.scope !== scope) {
      const args = commands.parse(`find ${words}`)!.args as SearchArguments;
      this.draft = { words, scope, search: searchFor(view, args) };
    }
    return this.draft.search;
  }

  readonly markedSearch = (): Search | undefined => {
    try {
      return this.read();
    } catch {
      // The preview says what is wrong.
      return undefined;
    }
  };

  preview(): Line[] {
    const search = this.read();
    return search ? previewSearch(search, this.ui.editor.view, this.ui) : [];
  }

  /** True if the caret is on a hit of the search that the form describes. */
  get isOnOwnHit(): boolean {
    const { editor } = this.ui;
    const { view } = editor;
    const { lastRun } = this;
    return (
      isOnHit(view) &&
      lastRun?.words === this.form.words &&
      lastRun.pattern === lastSearch(editor, view.document)?.pattern
    );
  }

  async run(command: string, more: string = ''): Promise<void> {
    const { editor } = this.ui;
    const { words } = this.form;
    await this.ui.run(`${command} ${words} ${more}`);
    this.lastRun = { words, pattern: lastSearch(editor, editor.view.document)?.pattern };
  }

  async findAgain(): Promise<void> {
    await this.ui.run(this.form.backward.value ? 'find-previous' : 'find-next');
  }

  findNext(): Promise<void> {
    return this.isOnOwnHit ? this.findAgain() : this.run('find');
  }
}

const newSearcher = (ui: Ui): Searcher => new Searcher(ui);

export function searchDialog(ui: Ui): SearchDialogSpec {
  const searcher = ui.keptForm(newSearcher);
  const { form } = searcher;
  const limit = (): string => (form.limit.value ? `--limit=${quoteWord(form.limit.value)}` : '');
  return {
    title: 'Search',
    width: WIDTH,
    placement: 'bottom',
    fields: [form.pattern, ...form.options, form.limit],
    preview() {
      const lines = searcher.preview();
      return lines.length < 2 && form.mode.value === 'either' ? [lines[0] ?? '', PREFIX_TIP] : lines;
    },
    previewRows: 2,
    startOn(mode) {
      form.mode.value = mode as typeof form.mode.value;
      return form.pattern;
    },
    markedSearch: searcher.markedSearch,
    actions: [
      { label: 'Find', run: () => searcher.findNext() },
      { label: 'Find all', key: 'alt+a', run: () => searcher.run('find-all', limit()) },
      { label: 'Replace', key: 'ctrl+r', hidden: true, run: () => ui.run('replace-dialog') },
    ],
  };
}

export function replaceDialog(ui: Ui): SearchDialogSpec {
  const searcher = ui.keptForm(newSearcher);
  const { form } = searcher;
  const dataWords = (): string => `${quoteWord(form.dataText)} ${form.overwrite.value ? '--overwrite' : ''}`;

  const previewData = (): Line[] => {
    if (!form.pattern.value || namesFile(form.dataText)) return [];
    const data = parseMaskedData(form.dataText);
    const size = counted(data.value.length, 'byte');
    if (data.value.length === 0) return [labelled('Puts', 'nothing: hits are removed')];
    return [labelled('Puts', `${showBytes(data, ui)}  (${size})`), ...sizeWarning(data.value.length)];
  };

  const sizeWarning = (length: number): Line[] => {
    const pattern = searcher.read()?.pattern;
    const found = pattern && pattern.kind !== 'regex' ? fixedLength(pattern) : undefined;
    if (found === undefined || found === length) return [];
    const difference = counted(Math.abs(length - found), 'byte');
    const [ifKept, ifNot] =
      length > found
        ? [`This also overwrites ${difference} after each hit`, 'grows']
        : [`This leaves the last ${difference} of each hit`, 'shrinks'];
    const text = form.overwrite.value
      ? ifKept
      : `The file ${ifNot} by ${difference} a hit, unless you tick Keep the size`;
    return [{ text, style: 'warning' }];
  };

  const findNext = (): Promise<void> => searcher.findNext();

  /** Only a hit that has been shown is replaced: the first press finds it. Enter in Find only leads on to With. */
  const replace = async (): Promise<void> => {
    const dialog = ui.dialog!;
    const isInPattern = dialog.focus === form.pattern;
    if (!isInPattern) ui.editor.commands.parse(`replace ${form.words} ${dataWords()}`);
    if (isInPattern || !searcher.isOnOwnHit) {
      if (!searcher.isOnOwnHit) await findNext();
      if (isInPattern) dialog.focus = form.data;
      const next = form.data.value
        ? 'Enter replaces this hit; F3 skips it'
        : 'Type what replaces this hit; Enter alone removes it; F3 skips it';
      return ui.notify([ui.message?.text, next].filter(Boolean).join('. '));
    }
    await searcher.run('replace', dataWords());
    const done = ui.message?.text;
    await searcher.findAgain().catch((error: unknown) => {
      if (!(error instanceof NegativeAnswer)) throw error;
      ui.notify([done, 'that was the last hit'].filter(Boolean).join('; '));
    });
  };

  return {
    title: 'Replace',
    width: WIDTH,
    placement: 'under',
    fields: [form.pattern, form.data, form.overwrite, ...form.options],
    preview: () => searcher.preview().toSpliced(1, 0, ...previewData()),
    previewRows: 3,
    markedSearch: searcher.markedSearch,
    actions: [
      { label: 'Replace', keepOpen: true, run: replace },
      { label: 'Find next', key: 'f3', keepOpen: true, run: findNext },
      { label: 'Replace all', key: 'alt+a', run: () => searcher.run('replace-all', dataWords()) },
    ],
  };
}
