import { Rope } from '../document/rope.js';
import { Spool } from '../storage/sources/spool.js';

const BLOCK = 1024 * 1024;

/** The result of a patch as it grows. It can copy from itself, and only its last block is in memory. */
export class PatchResult {
  size = 0;
  private readonly spool = new Spool();
  private readonly block = Buffer.allocUnsafe(BLOCK);
  private held = 0;

  constructor(finalSize: number) {
    this.spool.checkRoom(BigInt(finalSize));
  }

  append(bytes: Uint8Array): void {
    if (this.held + bytes.length > BLOCK) this.flush();
    this.block.set(bytes, this.held);
    this.held += bytes.length;
    this.size += bytes.length;
  }

  /** Appends a copy of its bytes from `from` on. A copy that catches up with itself repeats. */
  repeat(from: number, length: number): void {
    const pattern = Buffer.allocUnsafe(Math.min(length, this.size - from));
    const spooled = this.size - this.held;
    const fromSpool = Math.max(0, Math.min(pattern.length, spooled - from));
    if (fromSpool > 0) this.spool.read(BigInt(from), pattern.subarray(0, fromSpool));
    this.block.copy(pattern, fromSpool, Math.max(0, from - spooled), this.held);
    this.append(pattern.length < length ? Buffer.alloc(length, pattern) : pattern);
  }

  finish(): Rope {
    this.flush();
    return Rope.over(this.spool);
  }

  private flush(): void {
    this.spool.append(this.block.subarray(0, this.held));
    this.held = 0;
  }
}
