import { HexinkError, NegativeAnswer } from '../base/errors.js';
import type { Job } from '../base/job.js';
import type { Range } from '../base/range.js';
import type { AddressMap } from '../document/byte-source.js';
import type { Rope } from '../document/rope.js';
import type { OutputFolder } from '../storage/output-folder.js';
import type { TemplateLibrary } from '../templates/library.js';
import { answerOf, type FindAnswer } from './describe-find.js';
import { scan } from './scanner.js';

export interface Listing {
  readonly content: Rope;
  /** A find lies wholly in one of them. */
  readonly ranges: Iterable<Range>;
  readonly addresses: AddressMap;
  readonly library: TemplateLibrary;
  readonly depth: number | undefined;
  readonly folder: OutputFolder | undefined;
  readonly answer: (answer: FindAnswer) => void;
  readonly warn: (message: string) => void;
}

/** What `scan` does as a subcommand and as a command. Counts the finds, and throws at the end if it met a limit. */
export async function listFinds(listing: Listing, job: Job): Promise<number> {
  const { content, addresses, library, depth, folder, answer, warn } = listing;
  const limits: string[] = [];
  let count = 0;
  for (const starts of listing.ranges) {
    const options = { depth, starts, addresses, warn };
    const met = await scan(content.slice(0n, starts.end), library, options, job, async (find) => {
      if (folder) await (await import('./extract.js')).extract(find, folder, addresses, job);
      answer(answerOf(find, addresses));
      count++;
    });
    limits.push(...met);
  }
  if (limits.length === 0) return count;
  throw new (count > 0 ? HexinkError : NegativeAnswer)(
    `the scan is incomplete: ${limits.slice(0, 3).join('; ')}`,
  );
}
