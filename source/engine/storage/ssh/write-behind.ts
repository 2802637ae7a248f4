const MAX_BYTES = 4 << 20;
const MAX_REQUESTS = 256;

/** Lets writes follow one another without waiting for their replies. A failure shows in a later call. */
export class WriteBehind {
  private readonly running: { readonly done: Promise<unknown>; readonly length: number }[] = [];
  private bytes = 0;
  private failures: unknown[] = [];

  /** Waits only while too much is on its way. */
  async add(write: Promise<void>, length: number): Promise<void> {
    this.running.push({ done: write.catch((error: unknown) => this.failures.push(error)), length });
    this.bytes += length;
    while (this.bytes > MAX_BYTES || this.running.length > MAX_REQUESTS) await this.finishOldest();
    if (this.failures.length > 0) await this.drain();
  }

  /** Waits for every write, and throws the first failure that has not been thrown yet. */
  async drain(): Promise<void> {
    while (this.running.length > 0) await this.finishOldest();
    const { failures } = this;
    this.failures = [];
    if (failures.length > 0) throw failures[0];
  }

  private async finishOldest(): Promise<void> {
    const { done, length } = this.running.shift()!;
    this.bytes -= length;
    await done;
  }
}
