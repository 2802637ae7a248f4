import { HexinkError } from '../../engine/base/errors.js';
import { quoted } from '../../engine/base/text/format.js';
import type { PageRange } from '../../engine/print/pagination.js';
import { PAPER_SIZES } from '../../engine/print/pdf-limits.js';
import { quoteWord } from '../core/grammar/words.js';
import { option, optional, toggle, type Arguments, type ValueKind } from '../core/parameters.js';
import { choiceKind, integerKind, PATH, textKind } from '../core/value-kinds.js';

/** With its heading, a page of text fits the 60 lines of a printer's own page. */
export const ROWS_PER_PAGE = 48;

export const PAPER_SIZE = choiceKind(PAPER_SIZES);

export const PAGES: ValueKind<PageRange> = {
  label: 'N[-M]',
  parse(text) {
    const [, first, dash, last] = /^\s*([1-9]\d*)\s*(-)?\s*((?<=-\s*)[1-9]\d*)?\s*$/.exec(text) ?? [];
    if (!first) throw new HexinkError(`${quoted(text)} is not a range of pages; write 3, 3-5 or 3-`);
    if (last && BigInt(last) < BigInt(first))
      throw new HexinkError(`the pages ${text} end before they start`);
    return { first: BigInt(first), last: last ? BigInt(last) : dash ? undefined : BigInt(first) };
  },
};

export const PRINT_PARAMETERS = {
  path: optional(PATH),
  format: option(
    choiceKind(['text', 'html', 'pdf']),
    'By default as the extension of PATH says, or else text',
  ),
  selection: toggle('Print the selection only'),
  pages: option(PAGES, 'Print these pages only'),
  rows: option(integerKind('N', 1, 200), `Rows a page (default ${ROWS_PER_PAGE})`),
  paper: option(PAPER_SIZE, 'Page size of a PDF (default a4)'),
  pipe: option(textKind('COMMAND'), 'Give the result to a shell command, such as lp'),
  force: toggle('Replace PATH if it exists'),
};

export type PrintArguments = Arguments<typeof PRINT_PARAMETERS>;

/** The command line that has these arguments. */
export function printLine({ path, pages, ...others }: PrintArguments): string {
  const flags = Object.entries({ ...others, pages: pages && `${pages.first}-${pages.last ?? ''}` }).flatMap(
    ([name, value]) => (!value ? [] : value === true ? `--${name}` : `--${name} ${quoteWord(String(value))}`),
  );
  return ['print', ...(path ? [quoteWord(path)] : []), ...flags].join(' ');
}
