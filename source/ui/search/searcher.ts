import type { SearchArguments } from '../../commands/search/parameters.js';
import { searchFor } from '../../commands/search/request.js';
import { isOnHit, lastSearch, type Search } from '../../commands/search/state.js';
import { namesFile } from '../../commands/core/value-kinds.js';
import type { Pattern } from '../../engine/search/pattern.js';
import type { Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import { SearchForm } from './search-form.js';
import { previewSearch } from './search-preview.js';

export const DIALOG_WIDTH = 78;

/** The form, and what has been done with it. It outlives the dialogs, so that they reopen as they were left. */
export class Searcher {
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

export const newSearcher = (ui: Ui): Searcher => new Searcher(ui);
