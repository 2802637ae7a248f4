import type { Job } from '../../engine/base/job.js';
import type { Document } from '../../engine/document/document.js';
import type { Rope } from '../../engine/document/rope.js';
import { findRuns, type Run, type RunQuery } from '../../engine/strings/runs.js';
import type { Editor } from '../core/editor.js';
import { awaitWhole } from '../storage/await-stream.js';

const RUN_LIMIT = 100_000;
const LONGEST_TEXT = 200;

export type ListQuery = Omit<RunQuery, 'longest'>;

/** The runs of text in a document, as a list that fills in the background. */
export class RunList {
  runs: Run[] = [];
  /** There while the list is filling. */
  job: Job | undefined;
  /** Settles once there is a first run, or there will be none. */
  started: Promise<void> = Promise.resolve();
  /** What the list is of, once it is as long as it will get. */
  private finished: { readonly content: Rope; readonly query: string } | undefined;

  constructor(private readonly document: Document) {}

  get isCutShort(): boolean {
    return this.finished === undefined || this.runs.length === RUN_LIMIT;
  }

  /** Starts again, unless the list is already this one. */
  show(editor: Editor, query: ListQuery): void {
    const { finished, document } = this;
    if (finished?.content === document.content && finished.query === JSON.stringify(query)) return;
    this.job?.cancel();
    [this.runs, this.finished] = [[], undefined];
    this.started = new Promise((resolve) => {
      this.job = editor.background('strings', (job) => this.fill(query, job, resolve).finally(resolve));
    });
  }

  private async fill(query: ListQuery, job: Job, onRun: () => void): Promise<void> {
    const { document, runs } = this;
    const take = (run: Run): boolean => {
      if (runs.length === 0) onRun();
      return runs.push(run) < RUN_LIMIT;
    };
    try {
      await awaitWhole(document, job);
      const { content, bounds } = document;
      await findRuns(content, bounds, { ...query, longest: LONGEST_TEXT }, take, job);
      if (this.job === job) this.finished = { content, query: JSON.stringify(query) };
    } finally {
      if (this.job === job) this.job = undefined;
    }
  }
}
