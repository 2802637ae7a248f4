import { bookmarkRanges } from '../../commands/search/bookmark-hits.js';
import { showHit } from '../../commands/search/find.js';
import { type Listing } from '../../commands/search/listing.js';
import { rememberSearch, listingOf } from '../../commands/search/state.js';
import { HexinkError } from '../../engine/base/errors.js';
import { lengthOf, min, type Range } from '../../engine/base/range.js';
import { codePage, CONTINUATION, UNPRINTABLE } from '../../engine/base/text/code-page.js';
import { counted, quoted } from '../../engine/base/text/format.js';
import { selectionOf } from '../../engine/document/selection.js';
import { exactly } from '../../engine/search/pattern.js';
import { showOffset } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import { Table, type Column } from '../core/widgets/table.js';
import type { SearchDialogSpec } from './feature.js';
import { showBytes } from './search-preview.js';

const MOST_SHOWN = 24n;

const ENDINGS = {
  running: ' so far',
  complete: '',
  limited: ', the limit; there may be more',
  stopped: ' when the search was stopped',
};

type CellText = Column<number>['text'];

/** A row is the index of a hit. */
function columnsOf(listing: Listing, ui: Ui): Column<number>[] {
  const { view, settings } = ui.editor;
  const { document } = view;
  const ofHit =
    (show: (hit: Range) => string, removed: string = ''): CellText =>
    (index) => {
      const hit = listing.at(index);
      return hit ? show(hit) : removed;
    };
  const ofBytes = (
    length: (hit: Range) => bigint,
    show: (bytes: Uint8Array, hit: Range) => string,
  ): CellText =>
    ofHit((hit) => {
      const { bytes, states } = document.content.peek(
        hit.start,
        Number(min(length(hit), document.bounds.end - hit.start)),
      );
      return states ? '...' : show(bytes, hit);
    });
  const showText = (bytes: Uint8Array, { start }: Range): string =>
    Array.from(codePage(settings.codepage).glyphs(bytes, start), (glyph) =>
      glyph === UNPRINTABLE
        ? settings.unprintable
        : glyph === CONTINUATION
          ? ''
          : String.fromCodePoint(glyph),
    ).join('');
  return [
    {
      title: 'Offset',
      width: Math.max(10, showOffset(document.bounds.end, view, settings).length),
      align: 'right',
      text: ofHit(({ start }) => showOffset(start, view, settings), 'removed'),
      sortKey: (index) => listing.hits.starts[index]!,
    },
    {
      title: 'Length',
      width: 7,
      align: 'right',
      text: ofHit((hit) => String(lengthOf(hit))),
      sortKey: (index) => lengthOf(listing.hits.at(index)),
    },
    {
      title: 'Bytes',
      width: 23,
      grow: 1,
      text: ofBytes(
        (hit) => min(lengthOf(hit), MOST_SHOWN + 1n),
        (bytes) => showBytes(exactly(bytes), ui),
      ),
    },
    {
      title: 'Text from there',
      width: Number(MOST_SHOWN),
      optional: true,
      text: ofBytes(() => MOST_SHOWN, showText),
    },
  ];
}

/** The hits of the last `find-all`. Closing it stops the search, unless that is to go to a hit. */
export function hitsDialog(ui: Ui): SearchDialogSpec {
  const { editor } = ui;
  const { view } = editor;
  const { document } = view;
  const { listing } = listingOf(document);
  if (!listing) throw new HexinkError('no hits have been listed; use Find all in the search dialog');
  const { search, hits } = listing;
  const table = new Table<number>({
    columns: columnsOf(listing, ui),
    count: () => hits.count,
    row: (index) => index,
    multiple: true,
    empty: () => (listing.state === 'running' ? 'Searching...' : 'Not found'),
  });
  table.cursor = listing.chosen;
  let goesOn = false;

  const goTo = (): void => {
    if (table.current === undefined) return;
    const hit = listing.at(table.current);
    if (!hit) throw new HexinkError('the bytes of this hit have been removed');
    [goesOn, listing.chosen] = [true, table.current];
    rememberSearch(editor, document, search);
    showHit(view, hit, search.inSelection);
  };
  const bookmark = (rows: readonly number[]): void =>
    bookmarkRanges(
      editor,
      search,
      rows.flatMap((index) => listing.at(index) ?? []),
    );
  const hasHits = (): boolean => hits.count > 0;

  return {
    title: `Hits of ${quoted(search.text)}`,
    width: 78,
    placement: 'under',
    place() {
      const hit = table.current === undefined ? undefined : listing.at(table.current);
      return hit && selectionOf(hit);
    },
    preview: () => [{ text: counted(hits.count, 'hit') + ENDINGS[listing.state], style: 'accent' }],
    table,
    tableRows: Math.max(8, Math.floor(view.rows * 0.4)),
    markedSearch: () => search,
    actions: [
      { label: 'Go to', run: goTo },
      { label: 'Bookmark', key: 'b', keepOpen: true, visible: hasHits, run: () => bookmark(table.chosen) },
      {
        label: 'Bookmark all',
        key: 'a',
        keepOpen: true,
        visible: hasHits,
        run: () => bookmark(Array.from({ length: hits.count }, (_, index) => index)),
      },
      {
        label: 'Stop',
        key: 'x',
        keepOpen: true,
        visible: () => listing.state === 'running',
        run: () => listing.job?.cancel(),
      },
    ],
    onClose: () => goesOn || listing.job?.cancel(),
  };
}
