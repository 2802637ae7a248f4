import { Cancelled, describeError } from '../../engine/base/errors.js';
import { Job } from '../../engine/base/job.js';
import { divide, Overview } from '../../engine/overview/overview.js';
import type { Editor } from '../core/editor.js';
import { latestOverviewOf, NOTHING } from './state.js';

/** Between rounds of sampling, so that typing and scrolling come first. */
const PAUSE_MS = 60;

/** Keeps the active document's overview up to date. Nobody waits for it, so it is not among the editor's jobs. */
export class OverviewSampler {
  private running: { readonly overview: Overview; readonly job: Job } | undefined;

  constructor(private readonly editor: Editor) {}

  /** As far as it has been sampled. The rest goes on in the background. */
  overviewIn(rows: number): Overview {
    const { document } = this.editor.view;
    const latest = latestOverviewOf(document);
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
      this.stopSampling();
      this.running = { overview, job: new Job() };
      void this.refine(overview, this.running.job);
    }
    return overview;
  }

  stopSampling(): void {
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
