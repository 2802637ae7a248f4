import type { Editor } from '../../../commands/core/editor.js';
import { showOffset } from '../panes/numbers.js';
import type { Column } from './table.js';

/** For a table of places in the active document. */
export function offsetColumn<Row>({ view, settings }: Editor, offsetOf: (row: Row) => bigint): Column<Row> {
  return {
    title: 'Offset',
    width: Math.max(6, showOffset(view.document.bounds.end, view, settings).length),
    align: 'right',
    text: (row) => showOffset(offsetOf(row), view, settings),
    sortKey: offsetOf,
  };
}
