import kernelCode from '../../generated/operations-kernel.js';
import { loadKernel } from '../kernels/load-kernel.js';
import { operatePlain } from './operate-plain.js';
import { OPERATION_NAMES, type Operation } from './operation.js';

interface Exports {
  readonly BLOCK: WebAssembly.Global;
  readonly DATA: WebAssembly.Global;
  readonly OPERANDS: WebAssembly.Global;
  operate(operation: number, kind: number, size: number, littleEndian: boolean, length: number): void;
}

const KINDS = { unsigned: 0, signed: 1, float: 2 } as const;
const PLAIN_BLOCK = 16 * 1024;

/** Runs operations a block at a time. The caller fills `operands` first, and they stay as they are. */
export interface Operator {
  readonly operands: Uint8Array;
  /** `block` holds whole elements, and is no longer than `operands`. */
  run(operation: Operation, block: Uint8Array): void;
}

export function plainOperator(): Operator {
  const operands = new Uint8Array(PLAIN_BLOCK);
  return { operands, run: ({ name, type }, block) => operatePlain(name, type, block, operands) };
}

/** Undefined where WebAssembly SIMD cannot run. */
export function simdOperator(): Operator | undefined {
  const kernel = loadKernel<Exports>(kernelCode);
  if (!kernel) return undefined;
  const area = (start: WebAssembly.Global): Uint8Array =>
    new Uint8Array(kernel.memory.buffer, start.value as number, kernel.BLOCK.value as number);
  const data = area(kernel.DATA);
  return {
    operands: area(kernel.OPERANDS),
    run({ name, type }, block) {
      data.set(block);
      kernel.operate(
        OPERATION_NAMES.indexOf(name),
        KINDS[type.kind],
        type.size,
        type.littleEndian,
        block.length,
      );
      block.set(block.length === data.length ? data : data.subarray(0, block.length));
    },
  };
}
