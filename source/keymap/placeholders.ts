// Words in a keymap's command line that stand for what is typed after its keys.

/** Stands in place of a command line, for the digit keys that begin a count. */
export const COUNT = '<count>';

export type Placeholder = '<motion>' | '<byte>' | '<key>' | '<pattern>';

const SAMPLES: Readonly<Record<Placeholder, string>> = {
  '<motion>': '',
  '<byte>': '00',
  '<key>': '1',
  '<pattern>': '00',
};

const asWord = (placeholder: Placeholder): RegExp => new RegExp(`(?<=\\s)${placeholder}(?=\\s|$)`);

export const hasPlaceholder = (line: string, placeholder: Placeholder): boolean =>
  line.includes(placeholder) && asWord(placeholder).test(line);

export const filledIn = (line: string, placeholder: Placeholder, word: string): string =>
  line.replace(asWord(placeholder), () => word).trimEnd();

/** With a sample for each placeholder, so that its syntax can be checked. */
export function withSamples(line: string): string {
  return (Object.keys(SAMPLES) as Placeholder[]).reduce(
    (filled, placeholder) => filledIn(filled, placeholder, SAMPLES[placeholder]),
    line,
  );
}
