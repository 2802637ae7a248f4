import type * as files from '../base/io/files.js';

/** The name of one of a kernel's functions, and its arguments. */
export type KernelCall = readonly [name: string, ...args: (number | boolean)[]];

/** How a kernel tests a chunk that lies at the start of its memory. */
export interface KernelTest {
  /** As `loadKernel` takes it. */
  readonly code: string;
  /** The end of its memory, from `tablesAt` on. */
  readonly tables: Uint8Array;
  readonly tablesAt: number;
  readonly prepare: KernelCall;
  /** Returns 0 if the chunk has no hit. */
  readonly find: KernelCall;
}

/** `count` chunks of `length` bytes. Each starts `stride` after the one before, which may be negative. */
export interface Chunks {
  readonly start: bigint;
  readonly stride: bigint;
  readonly length: number;
  readonly count: number;
}

/** What the two threads share. Only `verdicts` bears on the result: a chunk may well be tested twice. */
export interface Board {
  /** One number: the first chunk that the search has not passed. */
  readonly reached: Int32Array;
  /** One number: the first chunk that neither thread has taken. */
  readonly untaken: Int32Array;
  /** A ring, as long as a thread may run ahead. For chunk N: N + 1 if it has no hit, -(N + 1) if it may have. */
  readonly verdicts: Int32Array;
}

export interface HelperTask extends Board {
  readonly descriptor: number;
  readonly chunks: Chunks;
  readonly test: KernelTest;
}

/** This function's text runs in a worker, so it must use nothing from outside. An error ends the worker. */
export function runHelperTask(task: HelperTask, readSync: typeof files.readSync): void {
  const { descriptor, chunks, test, reached, untaken, verdicts } = task;
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(test.code, 'base64')));
  const kernel = exports as Record<string, (...args: unknown[]) => number>;
  const memory = exports.memory as WebAssembly.Memory;
  memory.grow((test.tablesAt + test.tables.length - memory.buffer.byteLength) / 65_536);
  const bytes = new Uint8Array(memory.buffer);
  bytes.set(test.tables, test.tablesAt);
  kernel[test.prepare[0]]!(...test.prepare.slice(1));
  const find = kernel[test.find[0]]!.bind(undefined, ...test.find.slice(1));

  for (;;) {
    const at = Atomics.load(reached, 0);
    if (Atomics.load(untaken, 0) - at >= verdicts.length) {
      Atomics.wait(reached, 0, at);
      continue;
    }
    const index = Atomics.add(untaken, 0, 1);
    if (index >= chunks.count) return;
    const count = readSync(descriptor, bytes, 0, chunks.length, chunks.start + BigInt(index) * chunks.stride);
    const isClear = count === chunks.length && find() === 0;
    Atomics.store(verdicts, index % verdicts.length, isClear ? index + 1 : -index - 1);
  }
}
