import { visibleMappings } from '../../commands/storage/source-commands.js';
import { max, min } from '../../engine/base/range.js';
import { formatSize } from '../../engine/base/text/format.js';
import type { Mapping } from '../../engine/storage/process/mappings.js';
import { showOffset } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import type { Action, DialogSpec } from '../core/widgets/dialog.js';
import { Table } from '../core/widgets/table.js';
import { TextField } from '../core/widgets/text-field.js';

/** The file's own name first, since a narrow column cuts off the end. */
function label({ name }: Mapping): string {
  return name.replace(/^(\/.*)\/(.+)$/, '$2  in $1');
}

export function mappingsDialog(ui: Ui): DialogSpec {
  const { view, settings } = ui.editor;
  const { addresses, bounds, name } = view.document;
  const all = visibleMappings(view.document);
  let shown = all;
  const filter = new TextField({ label: 'Filter', placeholder: 'part of a name, or permissions such as rw' });
  const table = new Table<Mapping>({
    columns: [
      {
        title: 'Address',
        width: showOffset(bounds.end, view, settings).length,
        align: 'right',
        text: ({ offset }) => showOffset(offset, view, settings),
        sortKey: ({ address }) => address,
      },
      {
        title: 'Size',
        width: 10,
        align: 'right',
        text: ({ size }) => formatSize(size),
        sortKey: ({ size }) => size,
      },
      { title: 'Access', width: 6, text: ({ permissions }) => permissions },
      { title: 'Name', width: 16, grow: 1, text: label },
    ],
    count: () => shown.length,
    row: (index) => shown[index]!,
    empty: 'No mapping matches',
  });
  table.cursor = all.findLastIndex(({ offset }) => offset <= view.caret);

  /** An action on the part of the chosen mapping that lies within `--range`. */
  const action = (
    label: string,
    line: (address: bigint, length: bigint) => string,
    key?: string,
  ): Action => ({
    label,
    key,
    visible: () => shown.length > 0,
    run() {
      const { offset, size } = table.current!;
      const start = max(offset, bounds.start);
      return ui.run(line(addresses.toAddress(start), min(offset + size, bounds.end) - start));
    },
  });
  return {
    title: `Mappings of ${name}`,
    width: 100,
    fields: [filter],
    table,
    filters: true,
    onChange() {
      const wanted = filter.value.trim().toLowerCase();
      shown = all.filter(({ permissions, name }) => `${permissions} ${name}`.toLowerCase().includes(wanted));
      table.reset();
      table.cursor = 0;
    },
    actions: [
      action('Go to', (address) => `goto ${address} --place top`),
      action('Select', (address, length) => `select ${address}:${length}`, 'ctrl+s'),
    ],
  };
}
