import { Emitter } from '../../base/emitter.js';
import { Cancelled, describeError, HexinkError } from '../../base/errors.js';
import { isTerminal } from '../../base/io/files.js';
import { Job } from '../../base/job.js';
import { max, MAX_SIZE } from '../../base/range.js';
import { formatSize } from '../../base/text/format.js';
import { Spool } from '../sources/spool.js';
import { StreamReader } from '../sources/stream-reader.js';
import { displayName, inheritedDescriptor, type StreamKind } from './location.js';
import type { StreamLoader, SourceOptions, StreamingStore } from './source-options.js';

const MIB = 1n << 20n;
/** How much is read without being asked for. */
const READ_AHEAD: Record<StreamKind, bigint> = { pipe: 1024n * MIB, device: 16n * MIB, generated: 64n * MIB };
const EMIT_DELAY_MS = 40;
/** How long the first frame waits for a screenful, so that quick input never shows as empty. */
const FIRST_BYTES = { size: 64n * 1024n, ms: 100 };

type Reader = Pick<StreamReader, 'read' | 'close'>;

interface StreamOptions extends SourceOptions {
  /** It is read to its end as a pipe is, whatever its kind. */
  readonly isFinite?: boolean;
}

/** A stream, spooled as far as anyone has asked for it. */
class StreamStore implements StreamingStore, StreamLoader {
  readonly source = new Spool();
  readonly grown = new Emitter();
  readonly loader = this;
  readonly mayBeEndless: boolean;
  readonly step: bigint;
  readonly readOnlyReason: string | undefined;
  ended = false;
  private wanted = 0n;
  private reading = false;
  private failure: HexinkError | undefined;
  private readonly advanced = new Emitter();
  private emitTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly name: string,
    kind: StreamKind,
    private readonly reader: Reader,
    private readonly options: StreamOptions,
  ) {
    this.mayBeEndless = kind !== 'pipe' && !options.isFinite;
    this.step = READ_AHEAD[kind];
    const isEditable = kind === 'pipe' || options.writable || (kind === 'generated' && options.hasOutput);
    this.readOnlyReason = isEditable
      ? undefined
      : `${name} is read-only: it cannot be written back, and --writable edits a copy`;
  }

  get status(): string | undefined {
    if (this.failure) return 'incomplete';
    return this.ended ? undefined : this.reading ? 'reading' : 'more to read';
  }

  /** Starts to read ahead, and gives the first bytes a moment to come. */
  async begin(): Promise<void> {
    const timeout = new Job();
    const timer = setTimeout(() => timeout.cancel(), FIRST_BYTES.ms);
    this.request(this.step);
    // A failure has been reported as a warning.
    await this.waitForSize(FIRST_BYTES.size, timeout).catch(() => undefined);
    clearTimeout(timer);
  }

  request(size: bigint): void {
    this.wanted = max(this.wanted, size);
    if (!this.reading && this.isBehind) void this.readUntilWanted();
  }

  async waitForSize(size: bigint, job: Job): Promise<void> {
    const wantedBefore = this.wanted;
    this.request(size);
    await new Promise<void>((resolve) => {
      const check = (): void => {
        if (this.reading && this.source.size < size && !job.cancelled) return;
        unsubscribe();
        job.signal.removeEventListener('abort', check);
        resolve();
      };
      const unsubscribe = this.advanced.subscribe(check);
      job.signal.addEventListener('abort', check);
      check();
    });
    this.emitGrown();
    if (job.cancelled) {
      this.wanted = wantedBefore;
      throw new Cancelled();
    }
    if (this.failure && this.source.size < size) throw this.failure;
  }

  close(): void {
    clearTimeout(this.emitTimer);
    this.reader.close();
  }

  private get isBehind(): boolean {
    return !this.ended && !this.failure && this.source.size < this.wanted;
  }

  private async readUntilWanted(): Promise<void> {
    this.reading = true;
    const job = new Job();
    try {
      while (this.isBehind) {
        const chunk = await this.reader.read();
        this.ended = chunk.length === 0;
        this.source.append(chunk);
        this.advanced.emit();
        this.emitTimer ??= setTimeout(() => this.emitGrown(), EMIT_DELAY_MS);
        await job.checkpoint();
      }
    } catch (error) {
      const cause = describeError(error);
      this.failure = new HexinkError(cause.includes(this.name) ? cause : `${this.name}: ${cause}`);
      if (this.options.interactive) this.options.warn?.(this.failure.message);
    }
    this.reading = false;
    if (this.ended || this.failure) this.reader.close();
    this.advanced.emit();
    this.emitGrown();
  }

  private emitGrown(): void {
    clearTimeout(this.emitTimer);
    this.emitTimer = undefined;
    this.grown.emit();
  }
}

export async function openStreamStore(
  location: string,
  kind: StreamKind,
  options: SourceOptions,
): Promise<StreamingStore> {
  const name = displayName(location);
  const descriptor = inheritedDescriptor(location);
  const isTyped = descriptor === 0 && kind === 'device' && (await isTerminal(0));
  if (isTyped && options.interactive) {
    throw new HexinkError('standard input is the terminal; pipe something into hexink, or name a file');
  }
  const reader = await StreamReader.open(location, name, descriptor);
  return storeOfStream(name, isTyped ? 'pipe' : kind, reader, options);
}

export async function storeOfStream(
  name: string,
  kind: StreamKind,
  reader: Reader,
  options: StreamOptions,
): Promise<StreamingStore> {
  const store = new StreamStore(name, kind, reader, options);
  if (options.interactive) await store.begin();
  if (options.interactive || options.partial) return store;
  try {
    await store.waitForSize(store.mayBeEndless ? store.step : MAX_SIZE, options.job ?? new Job());
  } catch (error) {
    store.close();
    throw error;
  }
  if (!store.ended)
    options.warn?.(`${name} may have no end; its first ${formatSize(store.source.size)} were read`);
  return store;
}
