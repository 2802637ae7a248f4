import { listedBookmarks } from '../../commands/bookmarks/listing.js';
import { parseInteger } from '../../commands/core/grammar/number.js';
import { parseOffset, scopeOf } from '../../commands/core/grammar/offset.js';
import { quoteWord } from '../../commands/core/grammar/words.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { sizeOf, startOf, type Bookmark } from '../../engine/bookmarks/bookmark.js';
import { bookmarksOf } from '../../engine/bookmarks/state.js';
import { showOffset, radixOf } from '../core/panes/numbers.js';
import { styleOfMark } from '../core/themes/theme.js';
import type { Ui } from '../core/ui.js';
import type { Action, DialogSpec } from '../core/widgets/dialog.js';
import { promptDialog } from '../core/widgets/message-dialogs.js';
import { integerReading, offsetReading } from '../core/widgets/readings.js';
import { Table, type Column } from '../core/widgets/table.js';

interface Row {
  /** The number by which commands name it. */
  readonly number: number;
  readonly bookmark: Bookmark;
}

type Edit = (row: Row, flag: string, text: string) => MaybePromise<void>;

function columnsOf(ui: Ui, edit: Edit): Column<Row>[] {
  const { view, settings } = ui.editor;
  const { addresses, size } = view.document;
  const colour = (title: string, key: 'foreground' | 'background'): Column<Row> => ({
    title,
    width: Math.max(7, title.length + 1),
    optional: true,
    text: ({ bookmark }) => bookmark[key] ?? 'none',
    style: ({ bookmark }) => (bookmark[key] ? styleOfMark(bookmark, 'bookmark', ui.theme) : 'muted'),
    edit: (row, text) => edit(row, key, text.trim()),
  });
  return [
    {
      title: 'No.',
      width: 6,
      align: 'right',
      text: ({ number }) => String(number),
      sortKey: ({ number }) => number,
    },
    {
      title: 'Offset',
      width: Math.max(8, showOffset(size, view, settings).length),
      align: 'right',
      text: ({ bookmark }) => showOffset(startOf(bookmark), view, settings),
      sortKey: ({ number }) => number,
      reading: offsetReading(ui),
      edit: (row, text) =>
        edit(row, 'offset', String(addresses.toAddress(parseOffset(text, radixOf(ui))(scopeOf(view))))),
    },
    {
      title: 'Size',
      width: Math.max(6, String(size).length),
      align: 'right',
      text: ({ bookmark }) => String(sizeOf(bookmark)),
      sortKey: ({ bookmark }) => sizeOf(bookmark),
      reading: integerReading,
      edit: (row, text) => edit(row, 'size', String(parseInteger(text))),
    },
    {
      title: 'Description',
      width: 12,
      grow: 1,
      text: ({ bookmark }) => bookmark.description ?? '',
      edit: (row, text) => edit(row, 'description', text),
    },
    colour('Text', 'foreground'),
    colour('Background', 'background'),
  ];
}

export function bookmarkDialog(ui: Ui): DialogSpec {
  const { editor } = ui;
  const { document, caret } = editor.view;
  const bookmarks = bookmarksOf(document);
  const count = (): number => listedBookmarks(document).count;

  /** Renews the table after a change, with the cursor on this bookmark. */
  const showing = (id: string | undefined): void => {
    table.reset();
    const index =
      id === undefined
        ? -1
        : listedBookmarks(document)
            .all()
            .findIndex((bookmark) => bookmark.id === id);
    for (let position = 0; index >= 0 && position < count(); position++) {
      if (table.order.indexAt(position) === index) table.cursor = position;
    }
  };
  const columns = columnsOf(ui, ({ number, bookmark }, flag, text) =>
    andThen(ui.run(`bookmark-edit ${number} --${flag} ${quoteWord(text)}`), () => showing(bookmark.id)),
  );
  const table: Table<Row> = new Table<Row>({
    columns,
    multiple: true,
    empty: 'No bookmarks yet',
    count,
    row: (index) => ({ number: index + 1, bookmark: listedBookmarks(document).at(index)! }),
  });
  table.column = columns.find(({ grow }) => grow)!;
  table.cursor = listedBookmarks(document).startingBefore(caret);
  showing(bookmarks.innermostAt(caret)?.id);

  const add = (description: string): MaybePromise<void> =>
    andThen(ui.run(`bookmark-add ${quoteWord(description)}`), () =>
      showing(bookmarks.innermostAt(caret)?.id),
    );
  const remove = (): MaybePromise<void> =>
    ui.run({
      command: editor.commands.get('bookmark-remove'),
      args: { numbers: table.chosen.map(({ number }) => number) },
    });
  const changing = (
    label: string,
    key: string | undefined,
    run: () => MaybePromise<void>,
    visible: () => boolean,
  ): Action => ({
    label,
    key,
    visible,
    keepOpen: true,
    run: () => andThen(run(), () => table.reset()),
  });
  const any = (): boolean => count() > 0;
  return {
    title: () => `Bookmarks (${count()})`,
    width: 100,
    placement: 'under',
    place: () => table.current && { kind: 'spans', spans: table.current.bookmark.spans },
    table,
    tableRows: Math.max(6, Math.min(count() + 2, editor.view.rows >> 1)),
    actions: [
      { label: 'Go to', visible: any, run: () => ui.run(`bookmark-goto ${table.current!.number}`) },
      { label: 'Select', visible: any, run: () => ui.run(`bookmark-goto ${table.current!.number} --select`) },
      { label: 'Edit', visible: any, keepOpen: true, run: () => table.edit(ui) },
      {
        label: 'Add',
        key: 'a',
        keepOpen: true,
        run: () => ui.open(promptDialog('Add a bookmark', 'Description', '', add)),
      },
      changing('Remove', 'delete', remove, any),
      changing('Remove all', undefined, () => ui.run('bookmark-remove-all'), any),
      changing(
        'Restore',
        'u',
        () => ui.run('bookmark-restore'),
        () => bookmarks.canRestore,
      ),
    ],
  };
}
