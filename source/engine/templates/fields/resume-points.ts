import { countBefore } from '../../base/binary-search.js';

/** All that is needed to make an array's element again. */
export interface ResumePoint {
  readonly index: number;
  readonly offset: number;
  readonly carry: bigint;
}

const CAPACITY = 16_384;

/** Evenly spaced elements of an array. When there are too many, every other one is dropped. */
export class ResumePoints {
  static readonly FIRST_SPACING = 8;
  private kept: ResumePoint[];
  private spacing = ResumePoints.FIRST_SPACING;

  constructor(start: number) {
    this.kept = [{ index: 0, offset: start, carry: 0n }];
  }

  /** To be called in order for every element at the first spacing, the first time at least. */
  note({ index, offset, carry }: ResumePoint): void {
    if (index !== this.kept.length * this.spacing) return;
    this.kept.push({ index, offset, carry });
    if (this.kept.length < CAPACITY) return;
    this.kept = this.kept.filter((_, position) => position % 2 === 0);
    this.spacing *= 2;
  }

  /** The last that is not past the goal. */
  before(by: 'index' | 'offset', goal: number): ResumePoint | undefined {
    const { kept } = this;
    if (by === 'index') return kept[Math.min(Math.floor(goal / this.spacing), kept.length - 1)];
    return kept[Math.max(0, countBefore(kept, ({ offset }) => offset > goal) - 1)];
  }
}
