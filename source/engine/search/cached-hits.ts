import { max, min, type Range } from '../base/range.js';
import type { Rope } from '../document/rope.js';
import type { Window } from './matcher.js';
import { fixedLength } from './pattern.js';
import { PlainMatcher } from './plain-matcher.js';
import { hitAt, nextTested, type Query } from './query.js';
import { RegexMatcher } from './regex-matcher.js';

/** How far beyond the range a hit may reach and still be seen. */
const MARGIN = 1024;

/** The stretches of `wanted` that can be had without waiting. */
function* readyWindows(content: Rope, query: Query, wanted: Range): Generator<Window> {
  const { bytes, states } = content.peek(wanted.start, Number(wanted.end - wanted.start));
  for (let start = 0, end = 0; start < bytes.length; start = ++end) {
    while (end < bytes.length && !states?.[end]) end++;
    const base = wanted.start + BigInt(start);
    const from = nextTested(query, base) - base;
    if (from < end - start)
      yield { base, bytes: bytes.subarray(start, end), from: Number(from), to: end - start };
  }
}

/**
 * The hits that touch a short range such as the screen, at once, from the bytes that are cached.
 * Undefined if a regex is too slow for that.
 */
export function cachedHits(content: Rope, query: Query, range: Range): Range[] | undefined {
  const { pattern } = query;
  const margin = BigInt(pattern.kind === 'regex' ? MARGIN : Math.min(fixedLength(pattern) - 1, MARGIN));
  const wanted = {
    start: max(query.range.start, range.start - margin),
    end: min(query.range.end, range.end + margin),
  };
  const found: Range[] = [];
  for (const window of readyWindows(content, query, wanted)) {
    const hits =
      pattern.kind === 'regex'
        ? new RegexMatcher(pattern, query).matchBriefly(window)
        : new PlainMatcher(pattern, query).match(window);
    if (!hits) return undefined;
    for (let index = 0; index < hits.starts.length; index++) found.push(hitAt(hits, index));
  }
  return found.filter((hit) => hit.end > range.start && hit.start < range.end);
}
