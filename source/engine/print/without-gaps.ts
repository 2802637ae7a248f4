import type { Job } from '../base/job.js';
import { rangeAt, type Range } from '../base/range.js';
import { dataChunks, GAP } from '../convert/image.js';
import type { Document } from '../document/document.js';
import { withGapsFilled } from '../document/gaps.js';
import { Rope } from '../document/rope.js';
import { selectionFrom, spansOf } from '../document/selection.js';
import { isEncoded } from '../storage/encoded-store.js';
import type { Printout } from './print.js';

/**
 * Reads the content of a HEX file to find its gaps. The result takes them out of a printout, so that they fill
 * no pages and show blank within a row.
 */
export async function gapRemover(
  { store, content }: Document,
  job: Job,
): Promise<(printout: Printout) => Printout> {
  if (!isEncoded(store)) return (printout) => printout;
  const stretches: Range[] = [];
  let data = Rope.EMPTY;
  for await (const [offset, bytes] of dataChunks(content, job)) {
    const { start, end } = rangeAt(offset, bytes.length);
    stretches.push({ start, end });
    data = data.concat(Rope.over(GAP, 0n, start - data.size)).concat(content.slice(start, end));
  }
  const filled = withGapsFilled(data);
  return (printout) => {
    const { selection } = printout;
    if (selection?.kind !== 'spans') return printout;
    const spans = stretches.flatMap((stretch) => [...spansOf(selection, stretch)]);
    return { ...printout, content: filled, selection: selectionFrom(spans) };
  };
}
