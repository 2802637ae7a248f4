import { extname } from 'node:path';
import type { Sink } from '../base/io/sink.js';
import type { Paper } from '../dump/paper.js';
import { textPaper } from '../dump/text-paper.js';
import { htmlPaper } from './html-paper.js';
import { paged, type Paging } from './paged.js';
import type { PaperSize } from './pdf-limits.js';

export type PrintFormat = 'text' | 'html' | 'pdf';

export interface PaperOptions {
  readonly format: PrintFormat;
  readonly size?: PaperSize;
  readonly warn: (message: string) => void;
}

const HEADING_LINES = 3;

export function formatOfPath(path: string): 'html' | 'pdf' | undefined {
  const extension = extname(path).toLowerCase();
  return extension === '.pdf' ? 'pdf' : /^\.html?$/.test(extension) ? 'html' : undefined;
}

/** Numbered pages in any format. */
export async function pagedPaper(
  sink: Sink,
  { format, size = 'a4', warn }: PaperOptions,
  paging: Paging,
): Promise<Paper> {
  const { title, linesPerPage } = paging;
  if (format !== 'pdf')
    return paged(format === 'html' ? htmlPaper(sink, title) : textPaper(sink, false), paging);
  const { pdfPaper } = await import('./pdf-paper.js');
  return paged(await pdfPaper(sink, { title, size, warn, lines: linesPerPage + HEADING_LINES }), paging);
}
