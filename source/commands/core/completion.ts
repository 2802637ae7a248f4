import type { CommandTable } from './command-table.js';
import { quoteWord, splitWords, type Word } from './grammar/words.js';
import { flagsOf, isFlag, type ValueKind } from './parameters.js';
import { SETTING, SETTINGS } from './settings.js';

function candidatesAfter(words: readonly Word[], prefix: string, commands: CommandTable): readonly string[] {
  const [name, ...given] = words;
  if (!name) return commands.all.map((command) => command.name).sort();
  const { parameters = {} } = commands.get(name.text);
  const flags = flagsOf(parameters);
  if (prefix.startsWith('--')) return [...flags.keys()].map((flag) => `--${flag}`);
  const valueOf = (word: Word | undefined): ValueKind<unknown> | undefined =>
    word?.isFlag ? flags.get(word.text.slice(2))?.kind : undefined;
  const plain = given.filter((word, index) => !word.isFlag && !valueOf(given[index - 1]));
  const setting =
    name.text === 'set' && plain.length === 1 ? SETTINGS[SETTING.parse(plain[0]!.text)] : undefined;
  const parameter = Object.values(parameters).filter((candidate) => !isFlag(candidate))[plain.length];
  return (valueOf(given.at(-1)) ?? setting?.kind ?? parameter?.kind)?.complete?.(prefix) ?? [];
}

/** The lines that a half-typed command line could become by finishing its last word. */
export function completeCommandLine(line: string, commands: CommandTable): string[] {
  const last = /(?:[^\s"']|"[^"]*"|'[^']*')*$/.exec(line.slice(-1000))![0];
  const head = line.slice(0, line.length - last.length);
  try {
    const prefix = splitWords(last)[0]?.text ?? '';
    return candidatesAfter(splitWords(head), prefix, commands)
      .filter((candidate) => candidate.startsWith(prefix))
      .map(
        (candidate) =>
          head +
          (candidate.startsWith('--') ? candidate : quoteWord(candidate)) +
          (/[:/]$/.test(candidate) ? '' : ' '),
      );
  } catch {
    return [];
  }
}
