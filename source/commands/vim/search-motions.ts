import { HexinkError } from '../../engine/base/errors.js';
import { max, min, type Range } from '../../engine/base/range.js';
import { hexByte } from '../../engine/base/text/format.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import { extentOf } from '../../engine/document/selection.js';
import type { Context } from '../core/command.js';
import { nearestHit } from '../search/find.js';
import { parsePattern } from '../search/pattern.js';
import { lastHitOf, lastSearch, rememberSearch, type Search } from '../search/state.js';
import { awaitWhole } from '../storage/await-stream.js';
import type { Motion, MotionRequest, Target } from './motion.js';
import { onByte, rowAt } from './rows.js';
import { kindOfByte } from './words.js';

/** The longest word or selection that `*` looks for. */
const WORD_LIMIT = 1024n;
const LETTER = '[\\w\\x80-\\xff]';

function begin({ editor, document }: Context, text: string, backward: boolean): Search {
  const options = { step: 1n, invert: false, limit: undefined, area: undefined, inSelection: false };
  const search = { text, pattern: parsePattern(text), backward, ...options };
  rememberSearch(editor, document, search);
  return search;
}

function last({ editor, document }: Context): Search {
  const search = lastSearch(editor, document);
  if (!search) throw new HexinkError('nothing has been searched for yet');
  return search;
}

async function toHit({ context, count }: MotionRequest, search: Search, from: bigint): Promise<Target> {
  await awaitWhole(context.document, context.job);
  let hit: Range = { start: from, end: from };
  for (let done = 0; done < count; done++) {
    await context.job.checkpoint(done, count);
    hit = await nearestHit(context, search, hit.start + (search.backward ? -1n : 1n));
  }
  lastHitOf(context.view).hit = hit;
  return { offset: hit.start, reach: 'exclusive', isJump: true };
}

/** The word at or after the caret in its row; failing that, the punctuation. It may run on into other rows. */
async function wordAtCaret({ view, document, job }: Context): Promise<{ start: bigint; pattern: string }> {
  const first = max(document.bounds.start, view.caret - WORD_LIMIT);
  const { end } = rowAt(view, view.caret);
  const bytes = await interactiveContent(document.content, job).bytes(
    first,
    min(document.bounds.end, end + WORD_LIMIT),
  );
  const kinds = Array.from(bytes, kindOfByte);
  const caret = Number(view.caret - first);
  const rest = kinds.slice(caret, Number(end - first));
  const isWord = rest.includes('letter');
  const found = rest.indexOf(isWord ? 'letter' : 'other');
  if (found < 0) throw new HexinkError('there is no word at the caret');
  let [start, stop] = [caret + found, caret + found];
  while (kinds[start - 1] === kinds[stop]) start--;
  while (kinds[stop] === kinds[start]) stop++;
  const spelled = Array.from(bytes.subarray(start, stop), (byte) =>
    byte < 0x80 && isWord ? String.fromCharCode(byte) : `\\x${hexByte(byte)}`,
  ).join('');
  const pattern = isWord ? `regex:(?<!${LETTER})${spelled}(?!${LETTER})` : `text:${spelled}`;
  return { start: first + BigInt(start), pattern };
}

/** The selection, else the group at the caret. */
async function bytesAtCaret({
  view,
  document,
  editor,
  job,
}: Context): Promise<{ start: bigint; pattern: string }> {
  const group = BigInt(editor.settings.group);
  const caret = onByte(view, view.caret);
  const groupStart = max(document.bounds.start, caret - (caret % group));
  const { start, end } = view.selection
    ? extentOf(view.selection)
    : { start: groupStart, end: min(groupStart + group, document.bounds.end) };
  if (end - start > WORD_LIMIT) throw new HexinkError(`this looks for at most ${WORD_LIMIT} bytes`);
  return {
    start,
    pattern: Buffer.from(await interactiveContent(document.content, job).bytes(start, end)).toString('hex'),
  };
}

const typedSearch =
  (backward: boolean): Motion =>
  (request) => {
    const { context, argument } = request;
    const search = argument ? begin(context, argument, backward) : { ...last(context), backward };
    if (!argument) rememberSearch(context.editor, context.document, search);
    return toHit(request, search, context.view.caret);
  };

const searchAgain =
  (reverses: boolean): Motion =>
  (request) => {
    const search = last(request.context);
    return toHit(request, { ...search, backward: search.backward !== reverses }, request.context.view.caret);
  };

const wordSearch =
  (backward: boolean): Motion =>
  async (request) => {
    const { context } = request;
    const { start, pattern } = await (context.view.pane === 'text' ? wordAtCaret : bytesAtCaret)(context);
    return toHit(request, begin(context, pattern, backward), start);
  };

export const SEARCH_MOTIONS = {
  search: typedSearch(false),
  'search-back': typedSearch(true),
  'search-again': searchAgain(false),
  'search-reversed': searchAgain(true),
  'search-word': wordSearch(false),
  'search-word-back': wordSearch(true),
} satisfies Record<string, Motion>;
