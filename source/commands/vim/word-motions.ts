import { min } from '../../engine/base/range.js';
import type { Motion, MotionRequest, Target } from './motion.js';
import { rowAt } from './rows.js';
import { Words } from './words.js';

export type WordMotion = (request: MotionRequest, words: Words) => Promise<Target | undefined>;

async function toWordEnd(
  { context }: MotionRequest,
  words: Words,
  from: bigint,
  count: number,
): Promise<Target> {
  const { end } = context.document.bounds;
  let offset = from;
  for (let left = count; left > 0 && offset < end; left--)
    offset = (await words.next('end', offset, 1n)) ?? end;
  return { offset, reach: 'inclusive' };
}

const word: WordMotion = async (request, words) => {
  const { context, count, purpose } = request;
  const { view, document } = context;
  // `cw` leaves the blanks after the word, and takes the rest of the word under the caret as its first.
  if (purpose === 'change' && (await words.kindAt(view.caret)) !== 'blank')
    return toWordEnd(request, words, view.caret - 1n, count);
  const { end } = document.bounds;
  let [before, offset] = [view.caret, view.caret];
  for (let left = count; left > 0 && offset < end; left--)
    [before, offset] = [offset, (await words.next('start', offset, 1n)) ?? end];
  const stopsAtRowEnd = purpose !== 'move' && view.pane === 'text';
  return { offset: stopsAtRowEnd ? min(offset, rowAt(view, before).end) : offset, reach: 'exclusive' };
};

const wordEnd: WordMotion = (request, words) =>
  toWordEnd(request, words, request.context.view.caret, request.count);

const backTo =
  (edge: 'start' | 'end'): WordMotion =>
  async ({ context: { view, document }, count }, words) => {
    const { start } = document.bounds;
    const reach = edge === 'start' ? 'exclusive' : 'inclusive';
    let offset = view.caret;
    if (offset === start) return undefined;
    for (let left = count; left > 0; left--) {
      if (offset === start) return { offset, reach, fellShort: edge === 'end' };
      const next = await words.next(edge, offset, -1n);
      if (next === undefined) return { offset: start, reach };
      offset = next;
    }
    return { offset, reach };
  };

const over =
  (motion: WordMotion, areBig: boolean): Motion =>
  (request) =>
    motion(request, new Words(request.context, areBig));

export const WORD_MOTIONS = {
  word: over(word, false),
  'big-word': over(word, true),
  'word-end': over(wordEnd, false),
  'big-word-end': over(wordEnd, true),
  'word-back': over(backTo('start'), false),
  'big-word-back': over(backTo('start'), true),
  'word-end-back': over(backTo('end'), false),
  'big-word-end-back': over(backTo('end'), true),
} satisfies Record<string, Motion>;
