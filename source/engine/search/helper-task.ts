import type * as files from '../base/io/files.js';

/** The name of one of a kernel's functions, and its arguments. */
export type KernelCall = readonly [name: string, ...args: (number | boolean)[]];

/** How a kernel tests a chunk. */
export interface KernelTest {
  /** As `loadKernel` takes it. */
  readonly code: string;
  /** The end of its memory, from `tablesAt` on. */
  readonly tables: Uint8Array;
  readonly tablesAt: number;
  /** Where in its memory the chunk must lie, if not at the start. */
  readonly chunkAt?: number;
  /** Where it lists its hits, as two numbers each, if they are to be handed over. */
  readonly hitsAt?: number;
  readonly prepare: KernelCall;
  /** Counts the hits in the chunk. */
  readonly find: KernelCall;
}

/** `count` chunks of `length` bytes. Each starts `stride` after the one before, which may be negative. */
export interface Chunks {
  readonly start: bigint;
  readonly stride: bigint;
  readonly length: number;
  readonly count: number;
}

/** What the two threads share. Only `verdicts` and `hits` bear on the result: a chunk may well be tested twice. */
export interface Board {
  /** One number: the first chunk that the search has not passed. */
  readonly reached: Int32Array;
  /** One number: the first chunk that neither thread has taken. */
  readonly untaken: Int32Array;
  /** A ring, as long as a thread may run ahead. For chunk N: N + 1 if it has no hit, -(N + 1) if it may have. */
  readonly verdicts: Int32Array;
  /** A slot for each verdict: how many hits follow in it, or 0 if they are not handed over. */
  readonly hits: Int32Array;
}

export interface HelperTask extends Board {
  readonly descriptor: number;
  readonly chunks: Chunks;
  readonly test: KernelTest;
}

/** This function's text runs in a worker, so it must use nothing from outside. An error ends the worker. */
export function runHelperTask(task: HelperTask, readSync: typeof files.readSync): void {
  const { descriptor, chunks, test, reached, untaken, verdicts, hits } = task;
  const slotSize = hits.length / verdicts.length;
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(test.code, 'base64')));
  const kernel = exports as Record<string, (...args: unknown[]) => number>;
  const memory = exports.memory as WebAssembly.Memory;
  memory.grow((test.tablesAt + test.tables.length - memory.buffer.byteLength) / 65_536);
  const bytes = new Uint8Array(memory.buffer);
  bytes.set(test.tables, test.tablesAt);
  kernel[test.prepare[0]]!(...test.prepare.slice(1));
  const find = kernel[test.find[0]]!.bind(undefined, ...test.find.slice(1));

  for (;;) {
    const index = Atomics.add(untaken, 0, 1);
    if (index >= chunks.count) break;
    // Until then its slot may be in use.
    for (let at; index - (at = Atomics.load(reached, 0)) >= verdicts.length;) Atomics.wait(reached, 0, at);
    const position = chunks.start + BigInt(index) * chunks.stride;
    const isWhole = readSync(descriptor, bytes, test.chunkAt ?? 0, chunks.length, position) === chunks.length;
    const count = isWhole ? find() : Infinity;
    const slot = (index % verdicts.length) * slotSize;
    const handed = (hits[slot] = test.hitsAt !== undefined && 2 * count < slotSize ? count : 0);
    if (handed > 0) hits.set(new Int32Array(memory.buffer, test.hitsAt, 2 * handed), slot + 1);
    Atomics.store(verdicts, index % verdicts.length, count === 0 ? index + 1 : -index - 1);
  }
  // Its verdicts count only while it lives.
  for (let at; (at = Atomics.load(reached, 0)) < chunks.count;) Atomics.wait(reached, 0, at);
}
