import type { Change } from './change.js';

const LIMIT = 100;

/** The places that a view has leapt from, like a browser's back and forward. */
export class JumpList {
  private readonly places: Record<'back' | 'forward', bigint[]> = { back: [], forward: [] };

  /** Where the last leap began. */
  get last(): bigint | undefined {
    return this.places.back.at(-1);
  }

  record(offset: bigint): void {
    const { back, forward } = this.places;
    if (back.at(-1) !== offset) back.push(offset);
    if (back.length > LIMIT) back.shift();
    forward.length = 0;
  }

  has(direction: 'back' | 'forward'): boolean {
    return this.places[direction].length > 0;
  }

  /** The next place in that direction. `from` becomes the way back to here. */
  go(direction: 'back' | 'forward', from: bigint): bigint {
    this.places[direction === 'back' ? 'forward' : 'back'].push(from);
    return this.places[direction].pop() ?? from;
  }

  follow(change: Change): void {
    if (change.removed === change.inserted) return;
    for (const places of Object.values(this.places)) {
      for (const [index, place] of places.entries()) places[index] = change.map(place, 'after');
    }
  }
}
