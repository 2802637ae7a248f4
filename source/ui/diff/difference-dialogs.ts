import { goToDifference } from '../../commands/diff/diff-view.js';
import { diffViewOf } from '../../commands/diff/state.js';
import { lengthOf, max, min, type Range } from '../../engine/base/range.js';
import { counted } from '../../engine/base/text/format.js';
import { firstReaching, type Entry } from '../../engine/diff/alignment.js';
import { endOn, startOn, type Side } from '../../engine/diff/difference.js';
import { listedDifference, preview } from '../../engine/diff/listing.js';
import { unsavedChanges, type UnsavedChange } from '../../engine/diff/unsaved-changes.js';
import type { Document } from '../../engine/document/document.js';
import { Rope } from '../../engine/document/rope.js';
import { selectionOf } from '../../engine/document/selection.js';
import { showOffset } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import type { Action, DialogSpec } from '../core/widgets/dialog.js';
import { Table, type Column } from '../core/widgets/table.js';

const MOST_CHANGES = 200_000;
const BYTES_SHOWN = 24;
const WIDTH = 124;

interface TableSide<Row> {
  readonly title: string;
  readonly document: Document;
  readonly content: () => Rope;
  readonly range: (row: Row) => Range;
}

/** The columns of any table of differences. */
function columnsOf<Row>({ editor }: Ui, a: TableSide<Row>, b: TableSide<Row>): Column<Row>[] {
  const place = (side: TableSide<Row>): Column<Row>[] => [
    {
      title: `${side.title} at`,
      width: Math.max(8, showOffset(side.content().size, side, editor.settings).length),
      align: 'right',
      text: (row) => showOffset(side.range(row).start, side, editor.settings),
      sortKey: (row) => side.range(row).start,
    },
    {
      title: 'Size',
      width: Math.max(5, String(side.content().size).length),
      align: 'right',
      text: (row) => String(lengthOf(side.range(row))),
      sortKey: (row) => lengthOf(side.range(row)),
    },
  ];
  const bytes = ({ title, content, range }: TableSide<Row>): Column<Row> => ({
    title,
    width: 6,
    grow: 1,
    text(row) {
      const digits = preview(content(), range(row).start, lengthOf(range(row)), BYTES_SHOWN);
      return (editor.settings.case === 'upper' ? digits.toUpperCase() : digits).replace(/..(?!$)/g, '$& ');
    },
  });
  const kind = (row: Row): string =>
    listedDifference(0n, lengthOf(a.range(row)), 0n, lengthOf(b.range(row))).kind;
  return [{ title: 'Kind', width: 7, text: kind }, ...place(a), ...place(b), bytes(a), bytes(b)];
}

export function differencesDialog(ui: Ui): DialogSpec {
  const diffView = diffViewOf(ui.editor)!;
  const { live, views, activeSide } = diffView;
  const { comparison } = live;
  const sideOf = (side: Side): TableSide<Entry> => ({
    title: side.toUpperCase(),
    document: views[side].document,
    content: () => views[side].document.content,
    range: (entry) => ({
      start: live.toDocumentOffset(side, startOn(entry, side)),
      end: live.toDocumentOffset(side, endOn(entry, side)),
    }),
  });
  const checked = (): Entry[] => comparison.alignment.entries.filter((entry) => !entry.unchecked);
  let rows = checked();
  const table = new Table<Entry>({
    columns: columnsOf(ui, sideOf('a'), sideOf('b')),
    count: () => rows.length,
    row: (index) => rows[index]!,
    empty: () => (comparison.isComplete ? 'The files are the same' : 'No difference so far'),
  });
  table.cursor = firstReaching(
    rows,
    activeSide,
    live.toComparisonOffset(activeSide, views[activeSide].caret),
  );
  const onClose = comparison.changed.subscribe(() => {
    rows = checked();
    table.reset();
  });
  // After a copy its neighbours are missing from the table for a moment, so the next key waits for them.
  let lastAction: Promise<unknown> = Promise.resolve();
  const inTurn = (action: (row: Entry) => unknown): Promise<unknown> => {
    const done = lastAction.then(() => table.current && action(table.current));
    lastAction = done.catch(() => undefined);
    return done;
  };
  const copy = async (row: Entry, to: Side): Promise<void> => {
    const wasComplete = comparison.isComplete;
    goToDifference(diffView, row);
    await ui.run(to === activeSide ? 'diff-fetch' : 'diff-take');
    if (wasComplete) await ui.editor.perform('compare', (job) => live.waitForResult(job));
  };
  const copyTo = (side: Side): Action => ({
    label: `Copy to ${side.toUpperCase()}`,
    key: side,
    keepOpen: true,
    visible: () => rows.length > 0 && !views[side].document.readOnlyReason,
    run: () => inTurn((row) => copy(row, side)),
  });
  return {
    title: () => `${counted(rows.length, 'difference')}${comparison.isComplete ? '' : ' so far'}`,
    width: WIDTH,
    text: `A: ${views.a.document.name}   B: ${views.b.document.name}`,
    table,
    tableRows: comparison.isComplete ? Math.max(rows.length, 3) + 1 : undefined,
    actions: [
      { label: 'Go to', run: () => inTurn((row) => goToDifference(diffView, row)) },
      copyTo('a'),
      copyTo('b'),
    ],
    onClose,
  };
}

export async function changesDialog(ui: Ui): Promise<DialogSpec> {
  const { view } = ui.editor;
  const { document } = view;
  const rows: UnsavedChange[] = [];
  await ui.editor.perform('changes', async (job) => {
    for await (const change of unsavedChanges(document, job)) if (rows.push(change) === MOST_CHANGES) break;
  });
  const table = new Table<UnsavedChange>({
    columns: columnsOf(
      ui,
      {
        title: 'Saved',
        document,
        content: () => Rope.over(document.store.source),
        range: ({ saved }) => saved,
      },
      { title: 'Now', document, content: () => document.content, range: ({ now }) => now },
    ),
    count: () => rows.length,
    row: (index) => rows[index]!,
    empty: 'Nothing has changed since the last save',
  });
  const visible = (): boolean => rows.length > 0;
  return {
    title: `${rows.length === MOST_CHANGES ? 'The first ' : ''}${counted(rows.length, 'unsaved change')}`,
    width: WIDTH,
    placement: 'under',
    place() {
      const { start, end } = table.current?.now ?? {};
      // Bytes that were removed are shown by the one that follows them.
      return start === undefined
        ? undefined
        : selectionOf({ start, end: min(max(end!, start + 1n), document.size) });
    },
    table,
    tableRows: Math.min(Math.max(rows.length, 3) + 1, Math.max(8, Math.floor(view.rows * 0.4))),
    actions: [
      { label: 'Go to', visible, run: () => view.jumpTo(table.current!.now.start) },
      { label: 'Export', key: 'x', visible, run: () => ui.run('export-dialog') },
    ],
  };
}
