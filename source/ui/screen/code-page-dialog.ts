import { HexinkError } from '../../engine/base/errors.js';
import { max, min } from '../../engine/base/range.js';
import { codePage, CONTINUATION, findCodePage, UNPRINTABLE } from '../../engine/base/text/code-page.js';
import { codePageCatalogue, type CodePageEntry } from '../../engine/base/text/code-pages/catalogue.js';
import { wrap } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';

const SAMPLE_ROWS = 3;
const SAMPLE_LABEL = 'Sample ';

const lettersAndDigits = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');

/** The pages that have every word of the filter, after the one that goes by that very name. */
function pagesMatching(filter: string): CodePageEntry[] {
  const all = codePageCatalogue();
  const words = filter.split(/[\s_-]+/).map(lettersAndDigits);
  const found = all.filter(({ name, description }) =>
    words.every((word) => lettersAndDigits(name + description).includes(word)),
  );
  const named = findCodePage(filter)?.name;
  if (named === undefined) return found;
  const exact = all.find(({ name }) => name === named) ?? { name: named, description: '' };
  return [exact, ...found.filter((entry) => entry !== exact)];
}

/** The bytes from the caret's row on, as a page reads them. */
function sample({ editor: { view, settings } }: Ui, name: string, length: number): string {
  const { content, bounds } = view.document;
  const page = codePage(name);
  const start = max(bounds.start, view.rowStart(min(view.caret, bounds.end - 1n)));
  const from = max(bounds.start, start - BigInt(page.context));
  const before = Number(start - from);
  const { bytes, states } = content.peek(from, Number(min(BigInt(before + length), bounds.end - from)));
  const characters = Array.from(page.glyphs(bytes, from), (glyph, index) => {
    if (states?.[index] || glyph === UNPRINTABLE) return settings.unprintable;
    return glyph === CONTINUATION ? '' : String.fromCodePoint(glyph);
  });
  return characters.slice(before).join('');
}

export function codePageDialog(ui: Ui): DialogSpec {
  const inUse = ui.editor.settings.codepage;
  let pages = codePageCatalogue();
  const filter = new TextField({ label: 'Filter', placeholder: 'a name, a number or a language' });
  const table = new Table<CodePageEntry>({
    noHeader: true,
    empty: 'No code page matches',
    columns: [
      { title: 'Name', width: 13, text: ({ name }) => name },
      { title: 'For', width: 20, grow: 1, text: ({ description }) => description },
      { title: 'State', width: 6, optional: true, text: ({ name }) => (name === inUse ? 'in use' : '') },
    ],
    count: () => pages.length,
    row: (index) => pages[index]!,
  });
  table.cursor = pages.findIndex(({ name }) => name === inUse);
  const use = (): unknown => {
    if (!table.current) throw new HexinkError('no code page matches');
    return ui.run(`set codepage ${table.current.name}`);
  };
  return {
    title: 'Code page',
    width: 70,
    fields: [filter],
    filters: true,
    previewRows: SAMPLE_ROWS + 1,
    preview(width) {
      const text = table.current ? sample(ui, table.current.name, 4 * width * SAMPLE_ROWS) : '';
      const rows = wrap(text, width - SAMPLE_LABEL.length).slice(0, SAMPLE_ROWS);
      return rows.map((row, y) => [
        y === 0 ? SAMPLE_LABEL : ' '.repeat(SAMPLE_LABEL.length),
        { text: row, style: 'accent' },
      ]);
    },
    table,
    tableRows: 20,
    actions: [{ label: 'Use', hidden: true, run: use }],
    onChange() {
      pages = pagesMatching(filter.value);
      table.cursor = 0;
    },
  };
}
