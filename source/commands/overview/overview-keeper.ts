import { attached } from '../../engine/base/attached.js';
import { Cancelled, describeError } from '../../engine/base/errors.js';
import { Job } from '../../engine/base/job.js';
import { max, MAX_SIZE, min, type Range } from '../../engine/base/range.js';
import type { Document } from '../../engine/document/document.js';
import { divide, Overview } from '../../engine/overview/overview.js';
import type { Editor } from '../core/editor.js';

/** Between rounds of sampling, so that typing and scrolling come first. */
const PAUSE_MS = 60;
const EVERYTHING: Range = { start: 0n, end: MAX_SIZE };
const NOTHING: Range = { start: MAX_SIZE, end: 0n };

/** A document's latest overview, and what has changed since it was made. */
const latestOf = attached((document: Document) => {
  const latest: { overview?: Overview; rows?: number; changed: Range } = { changed: NOTHING };
  document.events.subscribe((event) => {
    if (event.kind === 'reloaded') latest.changed = EVERYTHING;
    if (!('change' in event)) return;
    const { offset, removed, inserted } = event.change;
    const end = removed === inserted ? offset + inserted : MAX_SIZE;
    latest.changed = { start: min(latest.changed.start, offset), end: max(latest.changed.end, end) };
  });
  return latest;
});

/** Keeps the active document's overview up to date. Nobody waits for it, so it is not among the editor's jobs. */
export class OverviewKeeper {
  private running: { readonly overview: Overview; readonly job: Job } | undefined;

  constructor(private readonly editor: Editor) {}

  /** As far as it has been sampled. The rest goes on in the background. */
  overviewIn(rows: number): Overview {
    const { document } = this.editor.view;
    const latest = latestOf(document);
    let { overview } = latest;
    if (overview?.content !== document.content || latest.rows !== rows) {
      const earlier = overview && { overview, changed: latest.changed };
      overview = new Overview(
        document.content,
        divide(document.bounds, rows),
        !!document.store.source.slow,
        earlier,
      );
      Object.assign(latest, { overview, rows, changed: NOTHING });
    }
    if (this.running?.overview !== overview) {
      this.rest();
      this.running = { overview, job: new Job() };
      void this.refine(overview, this.running.job);
    }
    return overview;
  }

  rest(): void {
    this.running?.job.cancel();
    this.running = undefined;
  }

  private async refine(overview: Overview, job: Job): Promise<void> {
    try {
      while (!overview.isFinished) {
        await overview.refine(job);
        this.editor.changed.emit();
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MS).unref());
      }
    } catch (error) {
      if (!(error instanceof Cancelled)) this.editor.notify(describeError(error), 'error');
    }
  }
}
