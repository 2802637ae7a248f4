import { escapeControls, textWidth } from '../base/text/terminal-text.js';
import type { Paper, Span } from '../dump/paper.js';

export interface Paging {
  readonly title: string;
  /** The page number ends here. */
  readonly columns: number;
  /** Not counting the heading. */
  readonly linesPerPage: number;
  readonly firstPage?: bigint;
  readonly pageCount?: bigint;
  /** Stands above the first line of every page. */
  readonly columnHeader?: string;
}

function heading({ title, columns, pageCount }: Paging, page: bigint): Span[] {
  const number = `Page ${page}${pageCount === undefined ? '' : ` of ${pageCount}`}`;
  const room = Math.max(columns - number.length - 2, 16);
  const characters = [...escapeControls(title)];
  const name = characters.length > room ? `...${characters.slice(3 - room).join('')}` : characters.join('');
  return [
    { text: name, tone: 'note' },
    { text: ' '.repeat(Math.max(room - textWidth(name), 0) + 2) + number },
  ];
}

/** Breaks lines into pages, each under a heading with its number. There is always at least one. */
export function paged(paper: Paper, paging: Paging): Paper {
  const first = paging.firstPage ?? 1n;
  let page = first;
  let room = 0;
  const startPage = (): void => {
    if (page > first) paper.turnPage();
    paper.line(heading(paging, page++));
    paper.line([]);
    if (paging.columnHeader) paper.line([{ text: paging.columnHeader, tone: 'note' }]);
    room = paging.linesPerPage;
  };
  return {
    colored: paper.colored,
    line(spans) {
      if (room === 0) startPage();
      paper.line(spans);
      room--;
    },
    flush: () => paper.flush(),
    turnPage: () => void (room = 0),
    finish() {
      if (page === first) startPage();
      return paper.finish();
    },
  };
}
