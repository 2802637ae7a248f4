import fuzzysort from 'fuzzysort';
import { isTypedOnly } from './command-words.js';
import type { Entry } from './entries.js';

/** Scattered letters that score less are chance. */
const LEAST_FUZZY_SCORE = 0.3;

const plain = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[\s_:,;-]+/g, ' ')
    .trim();

/** True if each wanted word starts a word of the text. */
const hasWords = (text: string, wanted: string): boolean =>
  wanted.split(' ').every((word) => ` ${plain(text)}`.includes(` ${word}`));

/** The whole number tells the kind of match, and the fraction orders those of one kind. 0 is none. */
function scoreOf({ name, title, summary, words, line }: Entry, wanted: string): number {
  const names = [...words, name, title].map(plain);
  const lead = line.endsWith('-dialog') ? 0.5 : 0;
  const index = words.indexOf(wanted);
  // A dialog comes before the command of the same word, which would only open the command line.
  if (names.includes(wanted) && lead > 0 && isTypedOnly(wanted.replaceAll(' ', '-'))) return 8;
  if (names.slice(words.length).includes(wanted)) return 7;
  if (index >= 0) return 6 + 0.9 / (index + 1);
  const begun = names.filter((each) => each.startsWith(wanted)).map(({ length }) => wanted.length / length);
  if (begun.length > 0) return 4 + Math.max(...begun) + lead / 100;
  if (hasWords(names.join(' '), wanted)) return 3 + 1 / name.length;
  return hasWords(`${names.join(' ')} ${summary}`, wanted) ? 2 + 1 / summary.length : 0;
}

function fuzzyScoreOf({ name }: Entry, wanted: string): number {
  const score = fuzzysort.single(wanted, name)?.score ?? 0;
  return score >= LEAST_FUZZY_SCORE ? score : 0;
}

/** The entries that fit what was typed, the best first. Scattered letters count only where no word fits. */
export function ranked(entries: readonly Entry[], typed: string): Entry[] {
  const wanted = plain(typed);
  const by = (scoring: typeof scoreOf): Entry[] =>
    entries
      .map((entry) => ({ entry, score: scoring(entry, wanted) }))
      .filter(({ score }) => score > 0)
      .sort((a, b) => b.score - a.score)
      .map(({ entry }) => entry);
  const byWords = by(scoreOf);
  return byWords.length > 0 ? byWords : by(fuzzyScoreOf);
}
