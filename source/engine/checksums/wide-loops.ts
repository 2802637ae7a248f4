// The kernel's loops. It keeps no state between calls, so any number of checksums can share it.
import code from '../../generated/wide-sums-kernel.js';
import { loadKernel } from '../base/load-kernel.js';

/** Advances the little-endian words of `state` over some bytes. */
export type Loop = (state: Buffer, bytes: Buffer) => void;

type LoopName = 'crc64' | 'xxh32' | 'xxh64';
type Exports = Record<LoopName, (length: number) => void> & Record<'STATE' | 'INPUT', { value: number }>;

const INPUT_SIZE = 0x10000;

let loaded: { kernel: ReturnType<typeof loadKernel<Exports>> } | undefined;

/** Undefined where the kernel cannot run. */
export function kernelLoop(name: LoopName): Loop | undefined {
  const { kernel } = (loaded ??= { kernel: loadKernel<Exports>(code) });
  if (!kernel) return undefined;
  const memory = Buffer.from(kernel.memory.buffer);
  return (state, bytes) => {
    memory.set(state, kernel.STATE.value);
    for (let at = 0; at < bytes.length; at += INPUT_SIZE)
      kernel[name](bytes.copy(memory, kernel.INPUT.value, at, at + INPUT_SIZE));
    memory.copy(state, 0, kernel.STATE.value);
  };
}
