import type { Origin, Recipe } from './piece.js';

/** Bytes held in memory. It takes the array over: nobody may write to it afterwards. */
export class Literal implements Origin {
  constructor(readonly bytes: Uint8Array) {}

  get inMemory(): boolean {
    return true;
  }

  get size(): bigint {
    return BigInt(this.bytes.length);
  }

  read(offset: bigint, target: Uint8Array): void {
    const start = Number(offset);
    target.set(this.bytes.subarray(start, start + target.length));
  }

  recipe(): Recipe {
    return { kind: 'literal', settings: {}, blobs: [this.bytes], inputs: [] };
  }

  static revive({ blobs }: Recipe): Literal {
    return new Literal(blobs[0]!);
  }
}
