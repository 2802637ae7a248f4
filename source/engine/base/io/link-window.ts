const KIB = 1024;
const [LEAST, FIRST] = [16 * KIB, 64 * KIB];
const GROWTH = 4;

/** How many bytes to have on their way over a link: enough to keep it busy, and few enough for others to get through. */
export class LinkWindow {
  size = FIRST;
  largest = 8192 * KIB;
  private onTheirWay = 0;
  private quickestMs = Infinity;

  /** An answer may take half as long again as the quickest, and `slackMs` more. */
  constructor(private readonly slackMs: number) {}

  /** Negative if more is on its way than should be. */
  get room(): number {
    return this.size - this.onTheirWay;
  }

  /** Counts `length` bytes until they arrive, and learns from how long that takes. */
  async track<T>(length: number, arrival: Promise<T>): Promise<T> {
    const [sentAt, queued] = [performance.now(), (this.onTheirWay += length)];
    try {
      const result = await arrival;
      const ms = performance.now() - sentAt;
      // What waited behind nothing shows the link as it is now.
      this.quickestMs = queued === length ? ms : Math.min(this.quickestMs, ms);
      this.adapt(queued, ms);
      return result;
    } finally {
      this.onTheirWay -= length;
    }
  }

  private adapt(queued: number, ms: number): void {
    const allowedMs = 1.5 * this.quickestMs + this.slackMs;
    const fitting = queued * (ms <= 1.25 * this.quickestMs ? GROWTH : Math.min(allowedMs / ms, GROWTH));
    this.size =
      ms > allowedMs ? Math.max(fitting, LEAST) : Math.min(Math.max(this.size, fitting), this.largest);
  }
}
