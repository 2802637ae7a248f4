// What `i` and `a` take after an operator or in visual mode.
import { HexinkError } from '../../engine/base/errors.js';
import { max, min, type Range } from '../../engine/base/range.js';
import { quoted } from '../../engine/base/text/format.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import type { Motion, MotionRequest, Target } from './motion.js';
import { refuseTyping } from './refusing.js';
import { isBlank, rowAt } from './rows.js';
import type { WordMotion } from './word-motions.js';
import { Words } from './words.js';

const BRACKETS = ['()b', '{}B', '[]', '<>'];
/** How far from the caret a bracket is looked for. */
const BRACKET_REACH = 4096n;

/** `iw` counts blanks as words. `aw` takes the blanks after its words, or else those before. */
const wordsAround =
  (withBlanks: boolean): WordMotion =>
  async ({ context: { view, document }, count }, words) => {
    const { bounds } = document;
    if (view.caret >= bounds.end)
      return count > 1 || withBlanks ? undefined : { offset: bounds.end, reach: 'inclusive' };
    const isBlankAt = async (offset: bigint): Promise<boolean> => (await words.kindAt(offset)) === 'blank';
    const isGrowing = view.anchor !== undefined && view.anchor.offset < view.caret;
    let start = isGrowing ? view.caret + 1n : (await words.runAt(view.caret)).start;
    let end = start;
    const startsBlank = await isBlankAt(start);
    for (let left = count; left > 0; left -= Number(!withBlanks || !(await isBlankAt(end - 1n)))) {
      if (end >= bounds.end) return { offset: bounds.end, reach: 'inclusive', fellShort: true };
      end = (await words.runAt(end)).end;
    }
    if (withBlanks && !startsBlank) {
      const row = rowAt(view, start);
      const blanksBefore =
        start > row.start && (await isBlankAt(start - 1n)) && (await words.runAt(start - 1n));
      if (end < rowAt(view, end - 1n).end && (await isBlankAt(end))) end = (await words.runAt(end)).end;
      else if (blanksBefore && blanksBefore.start > row.start) start = blanksBefore.start;
    }
    return { from: isGrowing ? undefined : start, offset: end - 1n, reach: 'inclusive' };
  };

/** The indexes of the two delimiters in `text`, in which the caret is at `at`. */
type Pair = readonly [open: number, close: number] | undefined;

/** On a quote, the row's quotes are paired from its start. Elsewhere they are the nearest on each side, or the next two. */
function quotesAround(text: string, at: number, quote: string): Pair {
  const places = [...text.matchAll(/\\.|["'`]/gs)].flatMap((match) =>
    match[0] === quote ? match.index : [],
  );
  const on = places.indexOf(at);
  const first =
    on >= 0
      ? on - (on % 2)
      : Math.max(
          0,
          places.findLastIndex((place) => place < at),
        );
  return first + 1 < places.length ? [places[first]!, places[first + 1]!] : undefined;
}

function bracketsAround(text: string, at: number, [opening, closing]: string, count: number): Pair {
  const open: number[] = [];
  let left = count;
  for (let index = 0; index < text.length; index++) {
    if (text[index] === opening) open.push(index);
    const start = text[index] === closing ? open.pop() : undefined;
    if (start !== undefined && start <= at && index >= at && --left === 0) return [start, index];
  }
  return undefined;
}

async function delimited(
  { context, argument = '', count }: MotionRequest,
  isWhole: boolean,
): Promise<Range | undefined> {
  const { view, document, job } = context;
  const brackets = BRACKETS.find((names) => names.includes(argument));
  const { start, end } = brackets
    ? {
        start: max(document.bounds.start, view.caret - BRACKET_REACH),
        end: min(document.bounds.end, view.caret + BRACKET_REACH),
      }
    : rowAt(view, view.caret);
  const bytes = Buffer.from(await interactiveContent(document.content, job).bytes(start, end));
  const [text, at] = [bytes.toString('latin1'), Number(view.caret - start)];
  const pair = brackets ? bracketsAround(text, at, brackets, count) : quotesAround(text, at, argument);
  if (!pair) return undefined;
  const takesDelimiters = isWhole || (!brackets && count > 1);
  let [from, to] = takesDelimiters ? [pair[0], pair[1] + 1] : [pair[0] + 1, pair[1]];
  if (isWhole && !brackets) {
    if (isBlank(bytes[to]!)) while (isBlank(bytes[to]!)) to++;
    else while (isBlank(bytes[from - 1]!)) from--;
  }
  return { start: start + BigInt(from), end: start + BigInt(to) };
}

const textObject =
  (isWhole: boolean): Motion =>
  async (request): Promise<Target | undefined> => {
    const { context, argument = '', purpose } = request;
    if (/^w$/i.test(argument)) return wordsAround(isWhole)(request, new Words(context, argument === 'W'));
    const isKnown = /^["'`(){}[\]<>bB]$/.test(argument);
    const range = isKnown ? await delimited(request, isWhole) : undefined;
    if (range && range.end === range.start)
      return { from: range.start, offset: range.end, reach: 'exclusive' };
    if (range) return { from: range.start, offset: range.end - 1n, reach: 'inclusive' };
    const where = /["'`]/.test(argument) ? 'in this row' : 'around the caret';
    const reason = isKnown
      ? `there is no pair of ${argument} ${where}`
      : `${quoted(argument)} names no word, quote or bracket`;
    if (purpose === 'change') refuseTyping(context.editor, reason);
    throw new HexinkError(reason);
  };

export const TEXT_OBJECTS = { inner: textObject(false), around: textObject(true) } satisfies Record<
  string,
  Motion
>;
