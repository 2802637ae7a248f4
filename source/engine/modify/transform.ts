import { min } from '../base/range.js';
import { numberType } from '../base/values/number-types.js';
import type { Recipe } from '../document/pieces/piece.js';
import { Repeat } from '../document/pieces/repeat.js';
import { operatorFor } from './operate.js';
import type { Operation, OperationName } from './operation.js';
import { RandomBytes } from './random-bytes.js';

/** What a fill or an operation does to the selected bytes, taken end to end. */
export interface Transform {
  /** Bytes an element. `apply` is only ever given whole ones. */
  readonly unit: number;
  /** `position` counts selected bytes, of which there are `rowLength` in each row. */
  apply(bytes: Uint8Array, position: bigint, rowLength: bigint): void;
  recipe(): Recipe;
}

/** Reads a pattern that starts afresh every `rowLength` bytes. */
function readInRows(pattern: Repeat, position: bigint, rowLength: bigint, target: Uint8Array): void {
  const phase = position % rowLength;
  const rest = target.subarray(Number(min(rowLength - phase, BigInt(target.length))));
  const row = Number(min(rowLength, BigInt(rest.length)));
  pattern.read(phase, target.subarray(0, target.length - rest.length));
  pattern.read(0n, rest.subarray(0, row));
  for (let filled = row; filled < rest.length; filled *= 2) rest.copyWithin(filled, 0, filled);
}

/** A pattern starts afresh in each row. Random bytes run on, or every row would be the same. */
export class Fill implements Transform {
  readonly unit = 1;

  constructor(readonly source: Repeat | RandomBytes) {}

  apply(bytes: Uint8Array, position: bigint, rowLength: bigint): void {
    if (this.source instanceof Repeat) readInRows(this.source, position, rowLength, bytes);
    else this.source.read(position, bytes);
  }

  recipe(): Recipe {
    return this.source.recipe();
  }
}

export class Operate implements Transform {
  readonly unit: number;
  private readonly operands: Repeat;

  constructor(private readonly operation: Operation) {
    this.unit = operation.type.size;
    this.operands = new Repeat(operation.operand);
  }

  apply(bytes: Uint8Array, position: bigint, rowLength: bigint): void {
    const operator = operatorFor(bytes);
    const { operands, loaded } = operator;
    const isKey = this.operation.operand.length > this.unit;
    const blockLength = operands.length - (operands.length % this.unit);
    const length = Math.min(bytes.length, blockLength);
    if (isKey) operator.loaded = undefined;
    else if (loaded?.operation !== this.operation || loaded.length < length) {
      this.operands.read(0n, operands.subarray(0, length));
      operator.loaded = { operation: this.operation, length };
    }
    for (let at = 0; at < bytes.length; at += blockLength) {
      const block = bytes.subarray(at, at + blockLength);
      if (isKey)
        readInRows(this.operands, position + BigInt(at), rowLength, operands.subarray(0, block.length));
      operator.run(this.operation, block);
    }
  }

  recipe(): Recipe {
    const { name, type, operand } = this.operation;
    return { kind: 'operation', settings: { name, type: type.name }, blobs: [operand], inputs: [] };
  }
}

export function reviveTransform(recipe: Recipe): Transform {
  const { kind, settings, blobs } = recipe;
  if (kind !== 'operation') return new Fill((kind === 'repeat' ? Repeat : RandomBytes).revive(recipe));
  const type = numberType(String(settings.type))!;
  return new Operate({ name: settings.name as OperationName, type, operand: blobs[0]! });
}
