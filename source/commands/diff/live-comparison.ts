import { Emitter, type Unsubscribe } from '../../engine/base/emitter.js';
import { Cancelled } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { Comparison } from '../../engine/diff/comparison.js';
import type { DiffMode } from '../../engine/diff/diff.js';
import type { Difference, Side } from '../../engine/diff/difference.js';
import { listedDifference, type ListedDifference } from '../../engine/diff/listing.js';
import type { Document } from '../../engine/document/document.js';
import type { Editor } from '../core/editor.js';
import { comparisonSlot } from './state.js';

/** The editor's one comparison. On screen it runs in the background; in batch mode, when it is asked. */
export class LiveComparison {
  readonly comparison: Comparison;
  /** Set while a comparison runs in the background. */
  job: Job | undefined;
  /** It was cancelled or it failed, and stays so until a command needs it. */
  isStopped = false;
  /** True once a command has gone to a difference. */
  hasMoved = false;
  private readonly progressed = new Emitter();
  private readonly subscriptions: Unsubscribe[];

  constructor(
    private readonly editor: Editor,
    documents: Readonly<Record<Side, Document>>,
    mode: DiffMode,
  ) {
    this.comparison = new Comparison(documents, mode);
    comparisonSlot(editor).live?.close();
    comparisonSlot(editor).live = this;
    this.subscriptions = [
      this.comparison.changed.subscribe(() => {
        this.progressed.emit();
        editor.changed.emit();
      }),
      ...[documents.a, documents.b].map(({ events }) =>
        events.subscribe(({ kind }) => kind === 'closed' && this.close()),
      ),
    ];
  }

  /** Compares what is still unchecked, unless that is under way or was stopped. */
  runInBackground(): void {
    if (this.job || this.isStopped || this.comparison.isComplete) return;
    this.job = this.editor.background('compare', async (job) => {
      try {
        // Lets the caller finish its frame, and `this.job` be set, before anything is published.
        await Promise.resolve();
        await this.comparison.refine(job);
      } catch (error) {
        this.isStopped = true;
        throw error;
      } finally {
        this.job = undefined;
        this.progressed.emit();
      }
    });
  }

  /** Returns once the comparison is complete, or on screen as soon as `isEnough` holds. */
  async waitForResult(job: Job, isEnough: () => boolean = () => false): Promise<void> {
    if (!this.editor.frontend.screen) return this.comparison.refine(job);
    this.isStopped = false;
    while (!this.comparison.isComplete && !isEnough()) {
      if (this.isStopped || job.cancelled) throw new Cancelled();
      this.runInBackground();
      await new Promise<void>((resolve) => {
        const stop = this.progressed.subscribe(() => resolve(stop()));
      });
    }
  }

  /** A difference in the addresses that each side shows. */
  withAddresses({ aStart, aEnd, bStart, bEnd }: Difference): ListedDifference {
    const address = (side: Side, offset: number): bigint =>
      this.comparison.documents[side].addresses.toAddress(this.toDocumentOffset(side, offset));
    return listedDifference(
      address('a', aStart),
      BigInt(aEnd - aStart),
      address('b', bStart),
      BigInt(bEnd - bStart),
    );
  }

  /** From an offset of the comparison to one of the document. */
  toDocumentOffset(side: Side, offset: number): bigint {
    return this.comparison.documents[side].bounds.start + BigInt(offset);
  }

  toComparisonOffset(side: Side, offset: bigint): number {
    return Number(offset - this.comparison.documents[side].bounds.start);
  }

  close(): void {
    this.job?.cancel();
    this.comparison.close();
    for (const unsubscribe of this.subscriptions) unsubscribe();
    comparisonSlot(this.editor).live = undefined;
  }
}
