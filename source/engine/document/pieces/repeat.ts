import { MAX_SIZE } from '../../base/range.js';
import type { Origin, Recipe } from './piece.js';

/** A pattern of at least one byte, repeated without end. */
export class Repeat implements Origin {
  readonly size = MAX_SIZE;
  readonly inMemory = true;

  constructor(readonly pattern: Uint8Array) {}

  read(offset: bigint, target: Uint8Array): void {
    const { pattern } = this;
    const phase = Number(offset % BigInt(pattern.length));
    const head = pattern.subarray(phase, phase + target.length);
    target.set(head);
    target.set(pattern.subarray(0, Math.min(phase, target.length - head.length)), head.length);
    for (let filled = pattern.length; filled < target.length; filled *= 2)
      target.copyWithin(filled, 0, filled);
  }

  recipe(): Recipe {
    return { kind: 'repeat', settings: {}, blobs: [this.pattern], inputs: [] };
  }

  static revive({ blobs }: Recipe): Repeat {
    return new Repeat(blobs[0]!);
  }
}

export const ZEROS = new Repeat(Uint8Array.of(0));
