import meow from 'meow';
import {
  bindArguments,
  flagsOf,
  unknownFlag,
  type Arguments,
  type Parameters,
} from '../../commands/core/parameters.js';
import { HexinkError } from '../../engine/base/errors.js';

/** The name under which meow sees a flag. With its dashes, `no-x` would be taken to switch off a flag `x`. */
const keyOf = (name: string): string => name.replaceAll('-', '');

/** Marks a word as plain text, which meow would otherwise take for a flag, a number or a boolean. */
const TEXT_PREFIX = '\0';

/**
 * Gives every flag its long spelling, refusing an unknown one, and puts `TEXT_PREFIX` before every other word.
 * meow's own check cannot suggest a name, and it guesses at values: `-e -7`, `--batch true`, `-wauto`.
 */
function normalise(argv: readonly string[], parameters: Parameters): string[] {
  const flags = flagsOf(parameters);
  const rest = [...argv];
  const result: string[] = [];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') return [...result, ...rest.map((text) => TEXT_PREFIX + text)];
    const [, long, joined, short, tail] = /^--([^=]+)(?:=(.*))?$|^-([a-z])(.*)$/is.exec(word) ?? [];
    if (!long && !short) {
      result.push(TEXT_PREFIX + word);
      continue;
    }
    const name = long ?? [...flags].find(([, parameter]) => parameter.short === short)?.[0] ?? '';
    const parameter = flags.get(name);
    if (!parameter) throw unknownFlag(long ? `--${long}` : word, parameters);
    const { kind } = parameter;
    if (!kind) {
      if (joined !== undefined) throw new HexinkError(`--${name} takes no value`);
      if (tail) rest.unshift(`-${tail}`);
      result.push(`--${keyOf(name)}`);
      continue;
    }
    if (kind.startsValue && short && !tail && !kind.startsValue.test(rest[0] ?? '')) continue;
    const isBare = rest[0] === undefined || /^--?[a-z]/i.test(rest[0]);
    const value = joined ?? (tail?.replace(/^=/, '') || (isBare ? undefined : rest.shift()));
    if (value === undefined && !kind.mayBeBare)
      throw new HexinkError(`--${name} needs a value (${kind.label})`);
    result.push(`--${keyOf(name)}`, TEXT_PREFIX + (value ?? ''));
  }
  return result;
}

export function readArguments<P extends Parameters>(
  name: string,
  parameters: P,
  argv: readonly string[],
): Arguments<P> {
  const normalised = normalise(argv, parameters);
  const known = [...flagsOf(parameters)].filter(([flag]) => normalised.includes(`--${keyOf(flag)}`));
  const { input, flags } = meow({
    importMeta: { url: import.meta.url } as ImportMeta,
    argv: normalised,
    pkg: { name: 'hexink' },
    autoHelp: false,
    autoVersion: false,
    flags: Object.fromEntries(
      known.map(([flag, { kind }]) => [
        keyOf(flag),
        kind ? ({ type: 'string', isMultiple: true } as const) : ({ type: 'boolean' } as const),
      ]),
    ),
  });
  const withoutPrefix = (text: string): string => text.slice(TEXT_PREFIX.length);
  const texts = known.map(([flag]) => {
    const value = flags[keyOf(flag)];
    return [flag, Array.isArray(value) ? value.map(withoutPrefix) : value ? [''] : []] as const;
  });
  return bindArguments(name, parameters, input.map(withoutPrefix), new Map(texts));
}
