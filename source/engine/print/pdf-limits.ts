import { HexinkError } from '../base/errors.js';
import { counted } from '../base/text/format.js';

export const PAPER_SIZES = ['a4', 'letter'] as const;
export type PaperSize = (typeof PAPER_SIZES)[number];

/** A PDF is put together in memory. */
const PDF_PAGE_LIMIT = 2000;

export function checkPdfPages(pages: bigint): void {
  if (pages <= PDF_PAGE_LIMIT) return;
  throw new HexinkError(
    `a PDF is limited to ${counted(PDF_PAGE_LIMIT, 'page')}; choose a smaller part, or HTML or text`,
  );
}
