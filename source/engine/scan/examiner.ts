import { HexinkError, UnreadableError } from '../base/errors.js';
import type { Job } from '../base/job.js';
import { counted } from '../base/text/format.js';
import { DamagedStream, type Take } from '../compression/decoder.js';
import { DecodingBudget, TooMuchDecoded } from '../compression/limits.js';
import type { Packing } from '../compression/packings.js';
import { Rope } from '../document/rope.js';
import { Spool } from '../storage/sources/spool.js';
import { confirmStream } from './confirm-stream.js';
import { confirmTemplate } from './confirm-template.js';
import type { Confirmed, Find } from './find.js';
import type { Format } from './formats.js';
import type { Remarks } from './remarks.js';

/** Once the limit is met, so much may still be decoded for each candidate. */
const AFTER_THE_LIMIT = 16 * 2 ** 20;
/** Going into a stream that lies this deep counts as decoding so much, or tiny ones could branch for hours. */
const DEEP = 2;
const COST_OF_DEPTH = new Uint8Array(256 * 1024);
/** Finding just where a gzip breaks is slow, and is done for only so many. */
const THOROUGH_FAILURES = 50;

class SmallBudget extends DecodingBudget {
  private left = AFTER_THE_LIMIT;

  override counting(take: Take): Take {
    return (bytes) => {
      if ((this.left -= bytes.length) < 0) throw new TooMuchDecoded('too much');
      take(bytes);
    };
  }
}

/** `content` ends where a find that starts at `offset` must have ended. */
export type Candidate = Pick<Find, 'offset' | 'content' | 'within'>;

export interface Examined extends Confirmed {
  readonly decodedSize?: bigint;
  /** What a stream decodes to, if that was asked for and could be kept. The caller closes the spool. */
  readonly kept?: { readonly content: Rope; readonly spool: Spool };
}

/** Its content up to the first bytes that cannot be read. Undefined if there are none after all. */
async function readablePart({ content, offset }: Candidate, job: Job): Promise<Rope | undefined> {
  try {
    for await (const chunk of content.slice(offset).chunks(job)) void chunk;
    return undefined;
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    return content.slice(0n, offset + error.range.start);
  }
}

/** Takes the closer look at candidates, under one limit on all that is decoded. */
export class Examiner {
  /** Undefined once it is used up. */
  private budget: DecodingBudget | undefined;
  private failures = 0;

  constructor(
    storedSize: bigint,
    private readonly remarks: Remarks,
  ) {
    this.budget = new DecodingBudget(storedSize);
  }

  get isPastLimit(): boolean {
    return !this.budget;
  }

  async examine(
    format: Pick<Format, 'name' | 'packing' | 'template'>,
    candidate: Candidate,
    keeps: boolean,
    job: Job,
  ): Promise<Examined | undefined> {
    const { name, packing, template } = format;
    const budget = this.budget ?? new SmallBudget(0n);
    try {
      if (packing) return await this.decode(packing, candidate, keeps && !this.isPastLimit, budget, job);
      return await confirmTemplate(template!, candidate.content, candidate.offset, job, budget);
    } catch (error) {
      if (error instanceof UnreadableError) {
        // A decoder reads ahead, so the stream may well end before the bytes that failed.
        const content = await readablePart(candidate, job);
        return content && this.examine(format, { ...candidate, content }, keeps, job);
      }
      if (!(error instanceof TooMuchDecoded)) throw error;
      if (this.budget) this.remarks.limit(candidate, name, error.message);
      return (this.budget = undefined);
    }
  }

  private async decode(
    packing: Packing,
    candidate: Candidate,
    keeps: boolean,
    budget: DecodingBudget,
    job: Job,
  ): Promise<Examined | undefined> {
    const { content, offset, within } = candidate;
    let spool: Spool | undefined;
    let refusal: HexinkError | undefined;
    const keep: Take = (bytes) => {
      try {
        if (keeps && !refusal) (spool ??= new Spool()).append(bytes);
      } catch (error) {
        if (!(error instanceof HexinkError)) throw error;
        refusal = error;
      }
    };
    try {
      if (keeps && within.length >= DEEP) budget.counting(() => {})(COST_OF_DEPTH);
      const { confirmed, fault } = await confirmStream(
        packing,
        content.slice(offset),
        budget.counting(keep),
        job,
        this.failures >= THOROUGH_FAILURES,
      );
      if (!confirmed && packing === 'gzip') this.failures++;
      const where = fault instanceof DamagedStream ? `, after ${counted(fault.offset, 'byte')}` : '';
      if (fault) this.remarks.note(candidate, packing, fault.message + where);
      if (confirmed && refusal)
        this.remarks.limit(candidate, packing, `its content is not scanned: ${refusal.message}`);
      if (!confirmed || !spool || refusal) return confirmed;
      const kept = { content: Rope.over(spool, 0n, confirmed.decodedSize), spool };
      spool = undefined;
      return { ...confirmed, kept };
    } finally {
      spool?.close();
    }
  }
}
