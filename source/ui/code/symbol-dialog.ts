import { layoutOf } from '../../commands/code/program-of.js';
import { HexinkError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { contains, rangeAt } from '../../engine/base/range.js';
import { counted, formatOffset } from '../../engine/base/text/format.js';
import { literally } from '../../engine/code/find-symbol.js';
import type { ProgramSymbol, SymbolList } from '../../engine/code/program.js';
import { selectionOf } from '../../engine/document/selection.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';

/** Among so many matches, the cursor starts on the one that is the whole name. */
const FEW = 10_000;

export function symbolDialog(ui: Ui): DialogSpec {
  const { editor } = ui;
  const { view } = editor;
  const { document } = view;
  const filter = new TextField({ label: 'Filter', placeholder: 'parts of a name' });
  let symbols: SymbolList | undefined;
  let shown: number[] = [];
  let job: Job | undefined;
  let listed: Promise<void> | undefined;
  const table = new Table<ProgramSymbol>({
    columns: [
      {
        title: 'Address',
        get width() {
          return shown.length > 0
            ? Math.max(10, formatOffset(symbols!.at(shown.at(-1)!).address).length)
            : 10;
        },
        align: 'right',
        text: ({ address }) => formatOffset(address),
        sortKey: ({ address }) => address,
      },
      {
        title: 'Size',
        width: 8,
        align: 'right',
        optional: true,
        text: ({ size }) => (size > 0 ? String(size) : ''),
        sortKey: ({ size }) => size,
      },
      { title: 'Name', width: 16, grow: 1, text: ({ name }) => name },
    ],
    count: () => shown.length,
    row: (index) => symbols!.at(shown[index]!),
    rowStyle: ({ offset }) => (offset === undefined ? 'muted' : undefined),
    empty: () =>
      !symbols ? 'Reading…' : symbols.count > 0 ? 'No symbol matches' : 'This file has no symbols',
  });
  const list = async (own: Job): Promise<void> => {
    const all = symbols ?? (await layoutOf(editor, document, own)).symbols;
    const wanted = filter.value.trim();
    const parts = wanted.split(/\s+/).map((part) => `(?=.*${literally(part)})`);
    const found = await all.matching(new RegExp(`^${parts.join('')}`, 'is'), own);
    if (own.cancelled) return;
    [symbols, shown] = [all, found];
    table.reset();
    table.cursor = found.length <= FEW ? found.findIndex((index) => all.at(index).name === wanted) : 0;
  };
  const refresh = (): void => {
    // The first listing reads the symbols, and only then looks at the filter.
    if (symbols) job?.cancel();
    const before = listed?.catch(() => undefined);
    job = editor.background(
      'Listing symbols',
      (own) => (listed = before ? before.then(() => list(own)) : list(own)),
    );
  };
  const chosen = (): bigint | undefined => {
    const offset = table.current?.offset;
    return offset !== undefined && contains(document.bounds, offset) ? offset : undefined;
  };
  const go = async (): Promise<void> => {
    await listed;
    const offset = chosen();
    if (offset === undefined)
      throw new HexinkError(table.current ? 'this symbol has no bytes here' : 'there is no symbol to go to');
    await ui.run(`goto ${document.addresses.toAddress(offset)}`);
  };

  refresh();
  return {
    title: 'Symbols',
    width: Infinity,
    placement: 'under',
    place() {
      const offset = chosen();
      return offset === undefined ? undefined : selectionOf(rangeAt(offset, 1));
    },
    tableRows: Math.max(10, view.rows >> 1),
    fields: [filter],
    previewRows: 1,
    preview: () => [{ text: counted(shown.length, 'symbol'), style: 'muted' }],
    table,
    filters: true,
    actions: [{ label: 'Go to', hidden: true, run: go }],
    onChange: refresh,
    onClose: () => job?.cancel(),
  };
}
