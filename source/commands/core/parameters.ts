// One description of arguments serves commands, subcommands, completion, --help and the reference.
import { HexinkError } from '../../engine/base/errors.js';
import { didYouMean } from '../../engine/base/text/did-you-mean.js';
import { quoted } from '../../engine/base/text/format.js';
import { hasRawBytes } from '../../engine/base/text/raw-bytes.js';

/** A kind of value. `parse` checks all that can be checked without a document. */
export interface ValueKind<T> {
  /** As usage lines show it: `OFFSET`. */
  readonly label: string;
  parse(text: string): T;
  /** Candidates for a half-typed value. The caller drops those that do not start with it. */
  complete?(prefix: string): readonly string[];
  /** A flag of this kind may stand without a value, which then is the empty text. */
  readonly mayBeBare?: boolean;
  /** A one-letter flag of this kind counts as not given, unless a word that matches this follows it. */
  readonly startsValue?: RegExp;
  /** True for a text that is or holds a path, and so may have bytes that are not UTF-8. */
  mayNameFile?(text: string): boolean;
}

/** For a number's flag that may stand alone, and then means the default. */
export const defaultIfBare = <T>(kind: ValueKind<T>): ValueKind<T> => ({
  ...kind,
  startsValue: /^([-+]?\d\w*|auto)$/i,
});

export interface Parameter<T> {
  readonly form: 'required' | 'optional' | 'rest' | 'option' | 'repeated' | 'toggle';
  readonly kind?: ValueKind<unknown>;
  readonly summary?: string;
  /** A one-letter spelling, for the shell only. */
  readonly short?: string;
  /** Makes the argument from all the texts given for it. */
  build(texts: readonly string[]): T;
}

/** Words in order, then flags, whose camelCase keys are spelled `--kebab-case`. */
export type Parameters = Readonly<Record<string, Parameter<unknown>>>;

export type Arguments<P extends Parameters> = { readonly [Key in keyof P]: ReturnType<P[Key]['build']> };

const parseLast =
  <T>(kind: ValueKind<T>) =>
  (texts: readonly string[]): T | undefined =>
    texts.length > 0 ? kind.parse(texts.at(-1)!) : undefined;

const parseEach =
  <T>(kind: ValueKind<T>) =>
  (texts: readonly string[]): T[] =>
    texts.map((text) => kind.parse(text));

export function required<T>(kind: ValueKind<T>): Parameter<T> {
  return { form: 'required', kind, build: (texts) => kind.parse(texts[0]!) };
}

export function optional<T>(kind: ValueKind<T>): Parameter<T | undefined> {
  return { form: 'optional', kind, build: parseLast(kind) };
}

/** All the remaining words, which may be none. */
export function rest<T>(kind: ValueKind<T>): Parameter<T[]> {
  return { form: 'rest', kind, build: parseEach(kind) };
}

export function option<T>(kind: ValueKind<T>, summary: string, short?: string): Parameter<T | undefined> {
  return { form: 'option', kind, summary, short, build: parseLast(kind) };
}

export function repeated<T>(kind: ValueKind<T>, summary: string, short?: string): Parameter<T[]> {
  return { form: 'repeated', kind, summary, short, build: parseEach(kind) };
}

export function toggle(summary: string, short?: string): Parameter<boolean> {
  return { form: 'toggle', summary, short, build: (texts) => texts.length > 0 };
}

export function isFlag({ form }: Parameter<unknown>): boolean {
  return form === 'option' || form === 'repeated' || form === 'toggle';
}

export function kebabCase(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** The flags, by their spelling without dashes. */
export function flagsOf(parameters: Parameters): Map<string, Parameter<unknown>> {
  const flags = Object.entries(parameters).filter(([, parameter]) => isFlag(parameter));
  return new Map(flags.map(([key, parameter]) => [kebabCase(key), parameter]));
}

export function unknownFlag(spelling: string, parameters: Parameters): HexinkError {
  const known = [...flagsOf(parameters).keys()].map((name) => `--${name}`);
  return new HexinkError(`unknown flag ${spelling}${didYouMean(spelling, known)}`);
}

/** `fill DATA [--seed N]`, or without the flags. */
export function usageOf(name: string, parameters: Parameters, withFlags: boolean = true): string {
  const words = Object.values(parameters)
    .filter((parameter) => !isFlag(parameter))
    .map(({ form, kind }) =>
      form === 'required' ? kind!.label : `[${kind!.label}${form === 'rest' ? '...' : ''}]`,
    );
  const flags = [...flagsOf(parameters)].map(
    ([flag, { kind }]) => `[--${flag}${kind ? ` ${kind.label}` : ''}]`,
  );
  return [name, ...words, ...(withFlags ? flags : [])].join(' ');
}

/** Refuses bytes that are not UTF-8, except in a path: there is no telling which characters they meant. */
function checkIsText(text: string, kind: ValueKind<unknown> | undefined): void {
  if (hasRawBytes(text) && !kind?.mayNameFile?.(text))
    throw new HexinkError(`${quoted(text)} is not UTF-8 text; save it as UTF-8, or write a byte as \\xNN`);
}

/** Parses the words and the flags' texts (keyed by spelling) into typed arguments. */
export function bindArguments<P extends Parameters>(
  name: string,
  parameters: P,
  words: readonly string[],
  flags: ReadonlyMap<string, readonly string[]>,
): Arguments<P> {
  const remaining = [...words];
  const misuse = (cause: string): HexinkError =>
    new HexinkError(`${cause}; usage: ${usageOf(name, parameters, false)}`);
  const texts = Object.entries(parameters).map(([key, parameter]) => {
    if (isFlag(parameter)) return flags.get(kebabCase(key)) ?? [];
    if (parameter.form === 'required' && remaining.length === 0)
      throw misuse(`${parameter.kind!.label} is missing`);
    return remaining.splice(0, parameter.form === 'rest' ? remaining.length : 1);
  });
  if (remaining.length > 0) throw misuse(`surplus word ${quoted(remaining[0]!)}`);
  const values = Object.entries(parameters).map(([key, parameter], index) => {
    try {
      for (const text of texts[index]!) checkIsText(text, parameter.kind);
      return [key, parameter.build(texts[index]!)] as const;
    } catch (error) {
      if (!isFlag(parameter) || !(error instanceof HexinkError)) throw error;
      throw new HexinkError(`--${kebabCase(key)}: ${error.message}`);
    }
  });
  return Object.fromEntries(values) as Arguments<P>;
}
