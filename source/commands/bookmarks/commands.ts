import { HexinkError } from '../../engine/base/errors.js';
import { clamp, rangeAt, type Range } from '../../engine/base/range.js';
import { counted, quoted } from '../../engine/base/text/format.js';
import { BookmarkKeeper } from '../../engine/bookmarks/bookmark-keeper.js';
import {
  isColour,
  movedSpans,
  resizedSpans,
  SPAN_LIMIT,
  startOf,
  type BookmarkDetails,
} from '../../engine/bookmarks/bookmark.js';
import { BOOKMARK_LIMIT } from '../../engine/bookmarks/bookmarks.js';
import { bookmarksOf } from '../../engine/bookmarks/state.js';
import type { Document } from '../../engine/document/document.js';
import { spansOf } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import {
  defineCommand,
  dialogCommand,
  type Command,
  type Context,
  type Requirement,
} from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { scopeOf } from '../core/grammar/offset.js';
import {
  option,
  optional,
  repeated,
  rest,
  toggle,
  type Arguments,
  type ValueKind,
} from '../core/parameters.js';
import { bigintKind, integerKind, OFFSET, RANGE, textKind } from '../core/value-kinds.js';
import { bookmarkAnswer, chosenBookmark, listedBookmarks } from './listing.js';

const NUMBER = integerKind('N', 1, BOOKMARK_LIMIT);

/** The `#` may be left out, since in a command it would start a comment unless quoted. */
const COLOUR: ValueKind<string> = {
  label: 'RRGGBB|none',
  parse(text) {
    const colour = `#${text.replace(/^#/, '').toLowerCase()}`;
    if (colour === '#none' || text === '') return '';
    if (isColour(colour)) return colour;
    throw new HexinkError(`${quoted(text)} is not a colour; write six hex digits, as in ff8800, or none`);
  },
};

const DETAILS = {
  range: repeated(RANGE, 'The bytes to mark; repeat it for several spans'),
  foreground: option(COLOUR, 'Colour of the digits'),
  background: option(COLOUR, 'Colour behind them'),
  value: option(textKind('TEXT'), 'Anything that a script wants kept with it'),
};

const anyBookmarks: Requirement = ({ view }) =>
  listedBookmarks(view.document).count > 0 ? undefined : 'there are no bookmarks';

/** Only the details that were given. An empty text clears one. */
function detailsOf(args: Arguments<typeof DETAILS> & { description: string | undefined }): BookmarkDetails {
  const keys = (['description', 'foreground', 'background', 'value'] as const).filter(
    (key) => args[key] !== undefined,
  );
  return Object.fromEntries(keys.map((key) => [key, args[key] || undefined]));
}

function selectedSpans({ selection, caret, document }: View): Range[] {
  if (selection?.kind === 'block' && selection.rows > SPAN_LIMIT) {
    throw new HexinkError(`a bookmark is limited to ${counted(SPAN_LIMIT, 'row')}`);
  }
  if (selection) return [...spansOf(selection)];
  if (caret === document.bounds.end) throw new HexinkError('there is no byte to bookmark at the end');
  return [rangeAt(caret, 1)];
}

function removeBookmarks({ editor, document }: Context, bookmarks: readonly { id: string }[]): void {
  const { length } = bookmarksOf(document).remove(bookmarks.map(({ id }) => id));
  const advice = length > 0 ? `; :bookmark-restore brings ${length > 1 ? 'them' : 'it'} back` : '';
  editor.notify(`Removed ${counted(length, 'bookmark')}${advice}`);
}

function stepCommand(name: string, summary: string, forward: boolean): Command {
  return defineCommand({
    name,
    menu: 'Bookmarks',
    summary,
    immediate: true,
    requires: [anyBookmarks],
    run({ editor, view, document }) {
      const list = listedBookmarks(document);
      const { start, end } = document.bounds;
      // A bookmark that starts before the window is met at the window's start.
      const before = view.caret === start ? 0 : list.startingBefore(view.caret);
      const wanted = forward ? list.startingBefore(view.caret + 1n) : before - 1;
      const position = (wanted + list.count) % list.count;
      view.jumpTo(clamp(startOf(list.at(position)!), start, end));
      if (position !== wanted) editor.notify(`Wrapped round to the ${forward ? 'first' : 'last'} bookmark`);
    },
  });
}

export const bookmarksCommands: readonly Command[] = [
  defineCommand({
    name: 'bookmark-add',
    menu: 'Bookmarks',
    summary: 'Bookmark the selection, else the byte at the caret',
    parameters: { description: optional(textKind('DESCRIPTION')), ...DETAILS },
    run({ editor, view, document }, args) {
      const spans =
        args.range.length > 0 ? args.range.map((range) => range(scopeOf(view))) : selectedSpans(view);
      const bookmarks = bookmarksOf(document);
      const { count } = bookmarks.index;
      bookmarks.add([{ spans, ...detailsOf(args) }]);
      editor.notify(bookmarks.index.count > count ? 'Bookmark added' : 'This is bookmarked already');
    },
  }),
  defineCommand({
    name: 'bookmark-edit',
    menu: 'Bookmarks',
    summary: 'Change the Nth bookmark, else the one at the caret',
    parameters: {
      number: optional(NUMBER),
      description: option(textKind('TEXT'), 'What it marks'),
      offset: option(OFFSET, 'Move it to start here'),
      size: option(bigintKind('SIZE', 1n), 'Cut or stretch it to this many bytes'),
      ...DETAILS,
    },
    requires: [anyBookmarks],
    check(args) {
      if (args.range.length > 0 || args.offset || args.size || Object.keys(detailsOf(args)).length > 0)
        return;
      throw new HexinkError('say what to change, as with --description, --offset, --size or --background');
    },
    run({ view, document }, args) {
      const { range, offset, size } = args;
      const scope = scopeOf(view);
      const bookmark = chosenBookmark(view, args.number);
      let spans = range.length > 0 ? range.map((spec) => spec(scope)) : bookmark.spans;
      if (offset) spans = movedSpans(spans, offset(scope));
      if (size) spans = resizedSpans(spans, size);
      bookmarksOf(document).update(bookmark.id, { spans, ...detailsOf(args) });
    },
  }),
  stepCommand('bookmark-next', 'Go to the next bookmark', true),
  stepCommand('bookmark-previous', 'Go to the previous bookmark', false),
  defineCommand({
    name: 'bookmark-goto',
    menu: 'Bookmarks',
    summary: 'Go to the Nth bookmark, else to the start of the one at the caret',
    immediate: true,
    parameters: { number: optional(NUMBER), select: toggle('Select its bytes') },
    requires: [anyBookmarks],
    run({ view, document }, { number, select }) {
      const selection = { kind: 'spans', spans: chosenBookmark(view, number).spans } as const;
      const spans = [...spansOf(selection, document.bounds)];
      if (select && spans.length > 0) view.select({ kind: 'spans', spans });
      else view.jumpTo(spans[0]?.start ?? document.bounds.start);
    },
  }),
  defineCommand({
    name: 'bookmark-list',
    menu: 'Bookmarks',
    summary: 'List the bookmarks: offset, size and description',
    run({ editor, document }) {
      if (editor.frontend.screen) return editor.frontend.screen.openDialog('bookmark-dialog');
      for (const [position, bookmark] of listedBookmarks(document).all().entries()) {
        editor.frontend.answer(bookmarkAnswer(document, bookmark, position + 1));
      }
      return undefined;
    },
  }),
  dialogCommand('bookmark-dialog', 'Bookmarks', 'Manage the bookmarks'),
  defineCommand({
    name: 'bookmark-remove',
    menu: 'Bookmarks',
    summary: 'Remove the bookmarks with these numbers, else the one at the caret',
    parameters: { numbers: rest(NUMBER) },
    requires: [anyBookmarks],
    run(context, { numbers }) {
      const chosen = numbers.length > 0 ? numbers : [undefined];
      removeBookmarks(
        context,
        chosen.map((number) => chosenBookmark(context.view, number)),
      );
    },
  }),
  defineCommand({
    name: 'bookmark-remove-all',
    menu: 'Bookmarks',
    summary: 'Remove every bookmark of this file',
    run: (context) => removeBookmarks(context, listedBookmarks(context.document).all()),
  }),
  defineCommand({
    name: 'bookmark-restore',
    menu: 'Bookmarks',
    summary: 'Bring back the bookmarks that were removed last',
    requires: [
      ({ view }) => (bookmarksOf(view.document).canRestore ? undefined : 'no bookmark has been removed'),
    ],
    run: ({ editor, document }) =>
      editor.notify(`Restored ${counted(bookmarksOf(document).restore().length, 'bookmark')}`),
  }),
];

/** Loads the file's bookmarks, and stores them as they change. */
export function rememberBookmarks(editor: Editor, document: Document): void {
  new BookmarkKeeper(document, (message) => editor.notify(message, 'warning')).start();
}
