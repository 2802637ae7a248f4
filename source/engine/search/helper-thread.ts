import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { fstatSync, readFileSync } from '../base/io/files.js';
import { Generation, type PrivateFile } from '../document/generation.js';
import type { Origin } from '../document/pieces/piece.js';
import { runHelperTask, type Chunks, type HelperTask, type KernelTest } from './helper-task.js';

const CHUNKS_AHEAD = 64;
const LIMITS = '/proc/self/limits';
const SLOT_SIZE = 512;

const sharedNumbers = (count: number): Int32Array => new Int32Array(new SharedArrayBuffer(count * 4));

/** Under `ulimit -v`, a worker that finds no room ends the whole process. Throws without /proc. */
const isAddressSpaceLimited = (): boolean => /^Max address space +\d/m.test(readFileSync(LIMITS, 'utf8'));

/**
 * A second thread that rules out chunks of a local file just ahead of the search. It reports no error: the
 * search itself reads every chunk that it has no answer for, and never waits for the helper.
 */
export class HelperThread {
  private readonly task: HelperTask;
  private readonly worker: Worker;
  private readonly revision = Generation.revision;
  private readonly fileSize: number;

  private constructor(
    { descriptor, close }: PrivateFile,
    chunks: Chunks,
    test: KernelTest,
    private readonly ahead: number,
  ) {
    const [reached, untaken, verdicts] = [sharedNumbers(1), sharedNumbers(1), sharedNumbers(ahead)];
    this.task = {
      descriptor,
      chunks,
      test,
      reached,
      untaken,
      verdicts,
      hits: sharedNumbers(ahead * SLOT_SIZE),
    };
    this.fileSize = fstatSync(descriptor).size;
    const code = `(${runHelperTask.toString()})(require('node:worker_threads').workerData, require('node:fs').readSync)`;
    // With streams of its own it leaves ours alone, and with no environment it preloads nothing.
    const apart = { stdout: true, stderr: true, env: {}, execArgv: [] };
    this.worker = new Worker(code, { ...apart, eval: true, workerData: this.task });
    this.worker.on('error', () => undefined).on('exit', close);
    this.worker.unref();
  }

  /** Undefined if the origin is no local file, or there is no second core or thread to be had. */
  static start(
    origin: Origin,
    chunks: Chunks,
    test: KernelTest,
    ahead: number = CHUNKS_AHEAD,
  ): HelperThread | undefined {
    if (!(origin instanceof Generation) || origin.latest !== origin) return undefined;
    let file: PrivateFile | undefined;
    try {
      if (availableParallelism() < 2 || isAddressSpaceLimited()) return undefined;
      file = origin.reader.openAgain?.();
      return file && new HelperThread(file, chunks, test, ahead);
    } catch {
      file?.close();
      return undefined;
    }
  }

  /** True once its verdicts may be about other bytes than the origin's: after a save, or if the file shrank. */
  get isStale(): boolean {
    if (this.worker.threadId < 0 || Generation.revision !== this.revision) return true;
    return fstatSync(this.task.descriptor).size < this.fileSize;
  }

  /** Whether a chunk has no hit, if either thread has tested it. */
  isClear(index: number): boolean | undefined {
    const verdict = Atomics.load(this.task.verdicts, index % this.ahead);
    return Math.abs(verdict) === index + 1 ? verdict > 0 : undefined;
  }

  /** For a chunk that the helper has found not to be clear: its hits, if they were handed over. */
  hitsOf(index: number): Int32Array | undefined {
    const { hits } = this.task;
    const slot = (index % this.ahead) * SLOT_SIZE;
    return hits[slot] ? hits.subarray(slot + 1, slot + 1 + 2 * hits[slot]) : undefined;
  }

  record(index: number, isClear: boolean): void {
    Atomics.store(this.task.verdicts, index % this.ahead, isClear ? index + 1 : -index - 1);
  }

  /** The chunk to test while `at` has no verdict: one that nobody has taken, or `at` if the helper lags. */
  take(at: number): number {
    const { untaken, chunks } = this.task;
    this.reach(at);
    if (Atomics.load(untaken, 0) - at >= this.ahead) return at;
    const index = Atomics.add(untaken, 0, 1);
    return index < chunks.count ? index : at;
  }

  /** It ends after the chunk that it is on. Nothing waits for that. */
  close(): void {
    this.reach(this.task.chunks.count);
  }

  private reach(at: number): void {
    const { reached, untaken } = this.task;
    if (Atomics.load(untaken, 0) < at) Atomics.store(untaken, 0, at);
    Atomics.store(reached, 0, at);
    Atomics.notify(reached, 0);
  }
}
