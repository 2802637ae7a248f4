import { HexinkError } from '../../engine/base/errors.js';
import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { counted, formatSize, quoted } from '../../engine/base/text/format.js';
import { parsePastedHex } from '../../engine/clipboard/pasted-hex.js';
import { endNeededFor, putBlock } from '../../engine/clipboard/put-block.js';
import { Rope } from '../../engine/document/rope.js';
import { extentOf, selectedContent, type Block } from '../../engine/document/selection.js';
import type { View } from '../../engine/document/view.js';
import { withOriginalIn } from '../../engine/modify/gaps.js';
import { cellFormatOf } from '../core/caret-cell.js';
import type { Context } from '../core/command.js';
import { parseData } from '../core/grammar/data.js';
import { quoteWord } from '../core/grammar/words.js';
import { QuestionError } from '../core/question-error.js';
import { putAtCaret } from '../document/edit-commands.js';
import { bytesOfCells } from '../document/typed-numbers.js';
import { withLostBytesWarning } from '../storage/lost-bytes-warning.js';
import type { PasteMode } from './commands.js';
import { HELD_TEXT_LIMIT } from './copying.js';
import { lastCopy, shapeOf } from './state.js';

/** Read as hex, these give back the very bytes that were copied. */
const SAME_AS_HEX = ['hex', 'hex-formatted', 'c-array', 'grep', 'screen'];

const READERS: Record<PasteMode, (text: string, context: Context) => MaybePromise<Uint8Array>> = {
  hex: (text, { job }) => parsePastedHex(text, job),
  text: (text, { editor }) => codePage(editor.settings.codepage).encode(text),
  utf16: (text) => Buffer.from(text, 'utf16le'),
  cells: (text, { editor, view }) => bytesOfCells(view, text, editor.settings),
  base64: (text) => parseData(`base64:${text}`).bytes(),
};

export interface PasteOptions {
  readonly insert: boolean;
  readonly as?: PasteMode;
  readonly block?: boolean;
  readonly flat?: boolean;
}

/** Where a copied rectangle would lie. Undefined for other bytes, and for rows with nothing between them. */
function blockAtCaret(view: View, bytes: Rope): Block | undefined {
  const shape = shapeOf(bytes);
  if (!shape) return undefined;
  const { columns, rows } = shape;
  const width = BigInt(view.columns);
  const stride = shape.followsWidth && columns <= width ? width : shape.stride;
  return columns < stride ? { kind: 'block', start: view.caret, columns, rows, stride } : undefined;
}

function put({ editor, view, document }: Context, bytes: Rope, insert: boolean, block?: Block): void {
  if (bytes.size === 0n) throw new HexinkError('there is nothing to paste');
  const inserting = insert || view.insertMode;
  const shape = block && `a ${block.columns}x${block.rows} rectangle`;
  if (block && endNeededFor(block, inserting) > document.bounds.end)
    throw new HexinkError(`${shape} passes the end; :paste --flat puts its rows end to end`);
  const gaps = inserting ? [] : [...bytes.gaps()];
  const under =
    block && !inserting ? selectedContent(document.content, block) : document.content.slice(view.caret);
  const data = withOriginalIn(gaps, under, bytes);
  if (block) {
    putBlock(document, block, data, inserting);
    view.moveTo(extentOf(block).end);
  } else putAtCaret(view, data, inserting);
  const done = `${inserting ? 'Inserted' : 'Pasted'} ${counted(bytes.size, 'byte')}${shape ? ` as ${shape}` : ''}`;
  if (gaps.length > 0) editor.notify(`${done}; where the copy has a gap, nothing was changed`, 'warning');
  else editor.notify(done);
}

/** That of the pane. Where its cells are not hex bytes, `10` may mean either, so a person is asked. */
export function usualMode({ editor, view, isByHand }: Context, text: string, insert: boolean): PasteMode {
  if (view.pane === 'text' || cellFormatOf(editor.settings).isPlain || !isByHand) return view.pane;
  const line = (mode: PasteMode): string[] => [
    `paste-text ${quoteWord(text)} --as ${mode}${insert ? ' --insert' : ''}`,
  ];
  throw new QuestionError('add --as cells or --as hex', {
    title: 'Paste',
    message: `Is ${quoted(text)} written as the cells are shown, or as hex bytes in the order of the file?`,
    choices: [
      { label: 'Cancel', commands: [] },
      { label: 'As shown', commands: line('cells') },
      { label: 'Hex bytes', commands: line('hex') },
    ],
  });
}

export async function pasteText(
  context: Context,
  text: string,
  mode: PasteMode,
  insert: boolean,
): Promise<void> {
  put(context, Rope.of(await READERS[mode](text, context)), insert);
}

/** Pastes the copied bytes or, with a mode, the copied text read in that way. */
export async function pasteClipboard(
  context: Context,
  { as: mode, insert, block, flat }: PasteOptions,
): Promise<void> {
  const { editor, view, job } = context;
  if (block && (flat || mode))
    throw new HexinkError(`--block and --${flat ? 'flat' : 'as'} exclude each other`);
  const copied = lastCopy(editor).text;
  if (!copied && editor.clipboard.size === 0n) {
    const advice = editor.frontend.screen
      ? "; to paste from elsewhere, use the terminal's own paste key"
      : '';
    throw new HexinkError(`nothing has been copied${advice}`);
  }
  if (!mode || !copied || (mode === 'hex' && SAME_AS_HEX.includes(copied.format))) {
    const keepsShape = block || (!flat && !mode && context.isByHand);
    const place = keepsShape ? blockAtCaret(view, editor.clipboard) : undefined;
    return withLostBytesWarning(context, () => put(context, editor.clipboard, insert, place));
  }
  const text = await copied.within(HELD_TEXT_LIMIT, job);
  if (text !== undefined) return pasteText(context, text, mode, insert);
  const limit = formatSize(BigInt(HELD_TEXT_LIMIT));
  throw new HexinkError(`paste --as reads at most ${limit} of text; plain paste takes any size`);
}
