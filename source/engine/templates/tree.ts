import { Cancelled, describeError, NegativeAnswer } from '../base/errors.js';
import { Job } from '../base/job.js';
import type { Range } from '../base/range.js';
import { counted } from '../base/text/format.js';
import type { Take } from '../compression/decoder.js';
import type { Rope } from '../document/rope.js';
import { createField } from './fields/create-field.js';
import type { Field } from './model/field.js';
import type { Place } from './model/place.js';
import { Stream } from './model/stream.js';
import { DataMismatch, isStackOverflow, Postponed, Suspended } from './interruptions.js';
import type { Template } from './language/spec.js';
import { CHAIN_LIMIT, DEAD_END_LIMIT, visitLimit } from './limits.js';
import { Reader } from './model/reader.js';
import { RecentMap } from './recent-map.js';

const SLICE_MS = 6;
/** A longer chain is evaluated in parts, from its far end, so that it needs no more of the stack. */
const CHAIN_AT_A_TIME = 64;
const KEPT_ELEMENTS = 1024;
/** A question that has made so many fields is taken to be going through them all. */
const LONG_WALK = 20_000;
/** Summing or decoding so many bytes takes about as long as making a field. */
const BYTES_A_STEP = 256;
const STEPS_BETWEEN_CLOCK_READINGS = 256;

/** An element of an array, and the array's map of such by index. */
export interface KeptElement {
  readonly element: Field;
  readonly among: Map<number, KeptElement>;
}

type Outcome = { readonly value: unknown } | { readonly interruption: DataMismatch | Suspended };

/**
 * A template laid over one state of the data. Fields are made only when they are asked for, by plain
 * synchronous calls. One that needs more time, or bytes that have not arrived, throws `Suspended`; the
 * progress made is kept, so `evaluate` and `attempt` need only ask again.
 */
export class FieldTree {
  readonly stream: Stream;
  readonly size: number;
  /** How many instances and elements are waiting for one another now. */
  chain = 0;
  /** How many calls of `detour` are under way. */
  detours = 0;
  bytesDecoded = 0;
  /** Is given all that is decoded, and may throw to end that. */
  onDecoded: Take | undefined;
  /** How far each long search for the end of a field has come. */
  readonly searches = new RecentMap<string, number>(512);
  private readonly outcomes = new RecentMap<string, Outcome>(2048);
  private readonly serials = new WeakMap<object, number>();
  private readonly keptElements: KeptElement[] = [];
  private nextKept = 0;
  /** The ends of long chains, the last of which is to be evaluated first. */
  private readonly postponed: (() => unknown)[] = [];
  private nextSerial = 0;
  private background = new Job();
  private deadline = Infinity;
  private steps = 0;
  private visits = 0;
  private deadEnds = 0;
  private retries = 0;

  /** `content` is the whole document, and `origin` the offset in it at which the template starts. */
  constructor(
    readonly template: Template,
    readonly content: Rope,
    readonly origin: bigint = 0n,
  ) {
    const reader = new Reader(content.slice(origin));
    this.size = reader.size;
    this.stream = new Stream(reader, 0, reader.size);
  }

  /** The place of the root, where the signature is evaluated too. */
  get start(): Place {
    return {
      tree: this,
      stream: this.stream,
      parent: undefined,
      index: 0,
      offset: 0,
      limit: this.size,
      depth: 0,
      carry: 0n,
    };
  }

  get root(): Field {
    return (this.stream.owner ??= createField(this.template.root, this.start));
  }

  get isWalking(): boolean {
    return this.visits > LONG_WALK;
  }

  /** In the document. For a decoded field it is that of the bytes that were decoded. */
  offsetOf(field: Field): bigint {
    return this.origin + BigInt(field.inDocument.offset);
  }

  rangeOf(field: Field): Range {
    return { start: this.offsetOf(field), end: this.origin + BigInt(field.inDocument.end) };
  }

  /** Only the elements used lately are kept. Older ones are made again, so memory does not follow the data. */
  keep(kept: KeptElement): void {
    const oldest = this.keptElements[this.nextKept];
    const index = oldest?.element.place.index ?? -1;
    // It may have been kept again since.
    if (oldest && oldest.among.get(index) === oldest) oldest.among.delete(index);
    this.keptElements[this.nextKept] = kept;
    this.nextKept = (this.nextKept + 1) % KEPT_ELEMENTS;
  }

  /** Asks until there is an answer, letting keys in meanwhile. */
  async evaluate<T>(job: Job, question: () => T): Promise<T> {
    for (;;) {
      const answer = this.attempt(question);
      if (!(answer instanceof Suspended)) return answer;
      if (answer.until) await this.wait(answer.until, job);
      await job.checkpoint();
    }
  }

  /** Asks once: for one slice of time, or if `briefly` for next to none. */
  attempt<T>(question: () => T, briefly: boolean = false): T | Suspended {
    // Slices grow a little with each try, so that even a question whose progress is lost ends.
    this.deadline = Date.now() + (briefly ? 0 : SLICE_MS + Math.min(this.retries >> 8, 1000));
    try {
      const answer = this.answer(question);
      this.retries = this.visits = this.deadEnds = 0;
      return answer;
    } catch (error) {
      if (!(error instanceof Suspended)) {
        this.postponed.length = 0;
        this.retries = this.visits = this.deadEnds = 0;
        if (isStackOverflow(error))
          throw new NegativeAnswer('fields depend on one another past the limit of the stack');
        throw error instanceof DataMismatch ? new NegativeAnswer(error.message) : error;
      }
      if (!error.until) this.retries++;
      return error;
    }
  }

  get isChainLong(): boolean {
    return this.chain >= CHAIN_AT_A_TIME;
  }

  /** What to throw so that `work`, whose result is kept, is done first and the question asked again. */
  postponing(work: () => unknown): Error {
    if (this.postponed.push(work) * CHAIN_AT_A_TIME <= CHAIN_LIMIT) return new Postponed();
    return new NegativeAnswer(
      `fields depend on one another past the limit of ${counted(CHAIN_LIMIT, 'link')} in a chain`,
    );
  }

  /** For work that may come upon an instance that is under way without that being a cycle. */
  detour(work: () => void): void {
    this.detours++;
    try {
      work();
    } finally {
      this.detours--;
    }
  }

  /** For bytes that were summed or decoded in one go, so that the next loop looks at the clock in time. */
  countBytes(count: number): void {
    this.steps += Math.ceil(count / BYTES_A_STEP);
  }

  /** For a loop to call once its progress is stored. */
  suspendIfOverdue(cost: number = 1): void {
    if ((this.steps += cost) < STEPS_BETWEEN_CLOCK_READINGS) return;
    this.steps = 0;
    if (Date.now() > this.deadline) throw new Suspended();
  }

  countVisit(): void {
    const limit = visitLimit(this.size, this.bytesDecoded);
    if (++this.visits <= limit) return;
    throw new NegativeAnswer(
      `the template passes the limit of ${counted(limit, 'field')} for data of this size`,
    );
  }

  /** The error for a recursion that has gone too deep. One that branches would meet that for ever, and is given up. */
  limitMet(cause: string): Error {
    return ++this.deadEnds > DEAD_END_LIMIT ? new NegativeAnswer(cause) : new DataMismatch(cause);
  }

  /** A short name for an object, to build keys from. */
  serialOf(owner: object): number {
    if (!this.serials.has(owner)) this.serials.set(owner, this.nextSerial++);
    return this.serials.get(owner)!;
  }

  /** The result of asynchronous work, which is started on first asking. Its failure is a `DataMismatch`. */
  computed<T>(key: string, work: (job: Job) => Promise<T>): T {
    const outcome = this.outcomes.get(key) ?? this.startWork(key, work);
    if ('value' in outcome) return outcome.value as T;
    throw outcome.interruption;
  }

  /** True if `computed` has been asked for this lately. */
  hasStarted(key: string): boolean {
    return this.outcomes.get(key) !== undefined;
  }

  /** Ends the asynchronous work that is under way. */
  abandon(): void {
    this.background.cancel();
    this.background = new Job();
  }

  private answer<T>(question: () => T): T {
    const { postponed } = this;
    for (;;) {
      try {
        if (postponed.length === 0) return question();
        postponed.at(-1)!();
        postponed.pop();
      } catch (error) {
        if (!(error instanceof Postponed)) throw error;
      }
      this.suspendIfOverdue(CHAIN_AT_A_TIME);
    }
  }

  private startWork(key: string, work: (job: Job) => Promise<unknown>): Outcome {
    const finished = work(this.background).then(
      (value) => this.outcomes.set(key, { value }),
      (error: unknown) => {
        if (error instanceof Cancelled) this.outcomes.delete(key);
        else this.outcomes.set(key, { interruption: new DataMismatch(describeError(error)) });
      },
    );
    const waiting = { interruption: new Suspended(finished) };
    this.outcomes.set(key, waiting);
    return waiting;
  }

  private wait(until: Promise<unknown>, { signal }: Job): Promise<void> {
    return new Promise((resolve) => {
      const stop = (): void => {
        signal.removeEventListener('abort', stop);
        if (signal.aborted) this.abandon();
        resolve();
      };
      signal.addEventListener('abort', stop);
      if (signal.aborted) stop();
      until.then(stop, stop);
    });
  }
}
