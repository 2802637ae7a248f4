import { Job } from '../base/job.js';

/** A part of another job, which it cancels with. What it has done counts from `from`, or else not at all. */
export class PartJob extends Job {
  constructor(
    private readonly whole: Job,
    private readonly place?: { readonly from: bigint; readonly total: bigint },
  ) {
    super(whole.label);
  }

  override get signal(): AbortSignal {
    return this.whole.signal;
  }

  override checkpoint(done?: bigint | number): Promise<void> {
    const { whole, place } = this;
    return place && done
      ? whole.checkpoint(Number(place.from) + Number(done), place.total)
      : whole.checkpoint();
  }
}
