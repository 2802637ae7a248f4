import { formatSize } from '../../engine/base/text/format.js';
import type { Document } from '../../engine/document/document.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { Table } from '../core/widgets/table.js';

export function tabDialog(ui: Ui): DialogSpec {
  const { documents, view } = ui.editor;
  const table = new Table<Document>({
    columns: [
      { title: 'File', width: 20, grow: 1, text: ({ name }) => name },
      {
        title: 'Size',
        width: 10,
        align: 'right',
        text: ({ size }) => formatSize(size),
        sortKey: ({ size }) => size,
      },
      { title: 'State', width: 8, text: ({ modified }) => (modified ? 'modified' : '') },
    ],
    count: () => documents.length,
    row: (index) => documents[index]!,
  });
  table.cursor = documents.indexOf(view.document);
  const show = (): string => `tab ${documents.indexOf(table.current!) + 1}`;
  return {
    title: 'Open files',
    table,
    tableRows: documents.length + 1,
    actions: [
      { label: 'Show', run: () => ui.run(show()) },
      { label: 'Close file', key: 'delete', run: () => ui.run(show(), 'close') },
    ],
  };
}
