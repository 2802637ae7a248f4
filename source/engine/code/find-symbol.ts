import { HexinkError, NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { didYouMean } from '../base/text/did-you-mean.js';
import { counted, formatOffset, quoted } from '../base/text/format.js';
import type { ProgramSymbol, SymbolList } from './program.js';

/** What may follow a name, the likeliest first: nothing, the mark of a stub, a version. */
const SUFFIXES = [/^$/, /^@(plt|stub)$/, /^@(?!got$)/];
const MOST_SUGGESTIONS = 2000;
const MOST_LISTED = 4;

export const literally = (text: string): string => text.replace(/\W/g, '\\$&');

/** The different symbols that a name stands for. The first of the prefixes that gives any is put before it. */
export async function symbolsNamed(
  symbols: SymbolList,
  name: string,
  prefixes: readonly string[],
  job: Job,
): Promise<ProgramSymbol[]> {
  const indexes = await symbols.matching(new RegExp(`^_?${literally(name)}(@|$)`), job);
  const near = indexes.map((index) => symbols.at(index));
  for (const stem of prefixes.map((prefix) => prefix + name))
    for (const suffix of SUFFIXES) {
      const found = near.filter(
        (each) => each.name.startsWith(stem) && suffix.test(each.name.slice(stem.length)),
      );
      if (found.length > 0)
        return [...new Map(found.map((each) => [`${each.address} ${each.offset}`, each])).values()];
    }
  return [];
}

export function ambiguous(name: string, found: readonly ProgramSymbol[]): HexinkError {
  const listed = found.slice(0, MOST_LISTED).map(({ address }) => formatOffset(address));
  const rest = found.length > MOST_LISTED ? ', ...' : '';
  return new HexinkError(
    `${quoted(name)} names ${counted(found.length, 'symbol')}, at ${listed.join(', ')}${rest}`,
  );
}

/** Only names that share the start or the end of the given one are suggested, since there may be a million. */
export async function unknownSymbol(symbols: SymbolList, name: string, job: Job): Promise<HexinkError> {
  if (symbols.count === 0) return new NegativeAnswer('this file has no symbols');
  const [whole, start, end] = [name, name.slice(0, 1), name.slice(-2)].map(literally);
  const pattern = `^(?=.{0,${name.length + 6}}$)(_?${start}|.*${end}(@|$))|^(?=.{0,100}$).*${whole}`;
  const names = (await symbols.matching(new RegExp(pattern, 'i'), job)).map(
    (index) => symbols.at(index).name,
  );
  const unlikeness = (other: string): number => Math.abs(other.length - name.length);
  const likeliest = names.sort((a, b) => unlikeness(a) - unlikeness(b)).slice(0, MOST_SUGGESTIONS);
  return new NegativeAnswer(`there is no symbol ${quoted(name)}${didYouMean(name, likeliest)}`);
}
