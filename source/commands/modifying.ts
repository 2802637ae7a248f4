import { selectionSize } from '../engine/document/selection.js';
import { HexinkError } from '../engine/errors.js';
import { loadCrypto } from '../engine/modify/crypto.cjs';
import {
  applyOverwrites,
  elementwise,
  patternFill,
  planModification,
  randomFill,
  type Modification,
} from '../engine/modify/modification.js';
import { RandomBytes } from '../engine/modify/random-bytes.js';
import { counted } from '../engine/text/format.js';
import { requireSelection, type Context } from './command.js';
import { operationOf, type FillArguments, type OperationArguments } from './table/modify.js';

export const freshSeed = (): bigint => loadCrypto().randomBytes(8).readBigUInt64LE();

export function fillOf({ data, seed, whole }: FillArguments): Modification {
  if (typeof data === 'string') return randomFill(new RandomBytes(data, seed ?? freshSeed()));
  const pattern = data.bytes();
  if (pattern.length === 0) throw new HexinkError('the data is empty');
  return patternFill(pattern, whole);
}

/** What to say of the bytes that are too few for a last element or repeat. */
export function describeTail(leftOut: bigint, { step }: Modification): string {
  return `${counted(leftOut, 'byte')} left unchanged: a tail shorter than ${counted(step, 'byte')}`;
}

/** Returns how many bytes were changed, and how many left out. */
function modify({ view, document }: Context, modification: Modification): [changed: bigint, leftOut: bigint] {
  const selection = requireSelection(view);
  const { overwrites, leftOut } = planModification(document.content, selection, modification);
  applyOverwrites(document, overwrites);
  return [selectionSize(selection) - leftOut, leftOut];
}

export function fill(context: Context, args: FillArguments): void {
  const modification = fillOf(args);
  const [changed, leftOut] = modify(context, modification);
  if (changed === 0n) context.editor.notify(describeTail(leftOut, modification), 'warning');
  else context.editor.notify(`Filled ${counted(changed, 'byte')}`);
}

export function operate(context: Context, args: OperationArguments): void {
  const operation = operationOf(args);
  const modification = elementwise(operation);
  const [changed, leftOut] = modify(context, modification);
  const { name, type } = operation;
  if (leftOut > 0n)
    context.editor.notify(`${describeTail(leftOut, modification)} (one ${type.name})`, 'warning');
  else context.editor.notify(`Applied ${name} to ${counted(changed, 'byte')} as ${type.name}`);
}
