import kernelCode from '../../generated/operations-kernel.js';
import { loadKernel } from '../base/load-kernel.js';
import { isMachineType } from '../base/values/number-types.js';
import { operatePlain } from './operate-plain.js';
import { OPERATION_NAMES, type Operation } from './operation.js';

interface Exports {
  readonly BLOCK: WebAssembly.Global;
  readonly DATA: WebAssembly.Global;
  readonly OPERANDS: WebAssembly.Global;
  operate(
    operation: number,
    kind: number,
    size: number,
    littleEndian: boolean,
    data: number,
    length: number,
  ): void;
}

const KINDS = { unsigned: 0, signed: 1, float: 2 } as const;
const PAGE = 64 * 1024;
const KERNEL_STEP = 32;
const PLAIN_BLOCK = 16 * 1024;

/** Runs operations a block at a time. The caller fills `operands` first, and they stay as they are. */
export interface Operator {
  readonly operands: Uint8Array;
  /** The caller's note of whose operands are there, and how many bytes of them. */
  loaded?: { readonly operation: Operation; readonly length: number };
  /** `block` holds whole elements, and is no longer than `operands`. */
  run(operation: Operation, block: Uint8Array): void;
}

export function plainOperator(): Operator {
  const operands = new Uint8Array(PLAIN_BLOCK);
  return { operands, run: ({ name, type }, block) => operatePlain(name, type, block, operands) };
}

/** Undefined where WebAssembly SIMD cannot run. Its `room` is that many bytes which it can work on where they lie. */
export function simdOperator(roomLength: number = 0): (Operator & { readonly room: Uint8Array }) | undefined {
  const kernel = loadKernel<Exports>(kernelCode);
  if (!kernel) return undefined;
  const roomStart = kernel.memory.grow(Math.ceil(roomLength / PAGE)) * PAGE;
  const { buffer } = kernel.memory;
  const area = (start: WebAssembly.Global): Uint8Array =>
    new Uint8Array(buffer, start.value as number, kernel.BLOCK.value as number);
  const [data, operands] = [area(kernel.DATA), area(kernel.OPERANDS)];
  const operate = ({ name, type }: Operation, at: number, length: number): void =>
    kernel.operate(OPERATION_NAMES.indexOf(name), KINDS[type.kind], type.size, type.littleEndian, at, length);
  return {
    operands,
    room: new Uint8Array(buffer, roomStart, roomLength),
    run(operation, block) {
      if (!isMachineType(operation.type))
        return operatePlain(operation.name, operation.type, block, operands);
      // A ragged block is copied even so, or the kernel would run on into the bytes after it.
      if (block.buffer === buffer && block.length % KERNEL_STEP === 0) {
        return operate(operation, block.byteOffset, block.length);
      }
      data.set(block);
      operate(operation, data.byteOffset, block.length);
      block.set(data.subarray(0, block.length));
    },
  };
}

let shared: Operator | undefined;
const owners = new WeakMap<ArrayBufferLike, Operator>();

/** A buffer inside a kernel of its own, which spares copying the bytes there and back. */
export function bufferForOperating(length: number): Uint8Array {
  const operator = simdOperator(length);
  if (operator) owners.set(operator.room.buffer, operator);
  return operator?.room ?? new Uint8Array(length);
}

export function operatorFor(bytes: Uint8Array): Operator {
  return owners.get(bytes.buffer) ?? (shared ??= simdOperator() ?? plainOperator());
}
