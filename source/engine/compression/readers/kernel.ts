import { loadKernel } from '../../base/load-kernel.js';
import type { Take } from '../decoder.js';
import type { Steps } from './reader.js';
import { roomForWindow, Window } from './window.js';

/** Addresses in a kernel's memory. */
export type Places<Name extends string> = Record<Name, { readonly value: number }>;

/** An instance of a kernel, which one decoder has to itself. */
export interface Kernel<Exports> {
  readonly exports: Exports;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
}

type Instance = Places<'WINDOW'> & { readonly memory: WebAssembly.Memory };

const PAGE = 0x10000;

/** The next stream uses one again. Its memory cannot shrink, so it is not kept from the garbage collector. */
const idle = new Map<string, WeakRef<Instance>>();

function borrow(code: string, room: number): Instance | undefined {
  const instance = idle.get(code)?.deref() ?? loadKernel<Instance>(code);
  if (!instance) return undefined;
  idle.delete(code);
  const lacking = instance.WINDOW.value + room - instance.memory.buffer.byteLength;
  try {
    if (lacking > 0) instance.memory.grow(Math.ceil(lacking / PAGE));
    return instance;
  } catch {
    return undefined;
  }
}

/** Runs `work` with a window, which lies in a kernel if that can be had. Its pages take no memory until they are written. */
export function* withKernel<Exports>(
  code: string,
  windowSize: number,
  take: Take,
  work: (window: Window, kernel?: Kernel<Exports>) => Steps,
): Steps {
  const room = roomForWindow(windowSize);
  const instance = borrow(code, room);
  if (!instance) return yield* work(new Window(windowSize, take));
  const { buffer } = instance.memory;
  const kernel = {
    exports: instance as Exports,
    bytes: new Uint8Array(buffer),
    words: new Int32Array(buffer),
  };
  try {
    yield* work(new Window(windowSize, take, new Uint8Array(buffer, instance.WINDOW.value, room)), kernel);
  } finally {
    idle.set(code, new WeakRef(instance));
  }
}
