import { HexinkError } from '../../engine/base/errors.js';
import { counted } from '../../engine/base/text/format.js';
import { selectionSize } from '../../engine/document/selection.js';
import { loadCrypto } from '../../engine/modify/crypto.cjs';
import {
  applyOverwrites,
  elementwise,
  patternFill,
  planModification,
  randomFill,
  type Modification,
  type Plan,
} from '../../engine/modify/modification.js';
import { RandomBytes } from '../../engine/modify/random-bytes.js';
import { requireSelection, type Context } from '../core/command.js';
import { operationOf, type FillArguments, type OperationArguments } from './commands.js';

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

function modify({ view, document }: Context, modification: Modification): Plan & { changed: bigint } {
  const selection = requireSelection(view);
  const plan = planModification(document.content, selection, modification);
  applyOverwrites(document, plan.overwrites);
  return { ...plan, changed: selectionSize(selection) - plan.leftOut - plan.besideGaps - plan.inGaps };
}

export function fill(context: Context, args: FillArguments): void {
  const modification = fillOf(args);
  const { changed, leftOut } = modify(context, modification);
  if (changed === 0n) context.editor.notify(describeTail(leftOut, modification), 'warning');
  else context.editor.notify(`Filled ${counted(changed, 'byte')}`);
}

export function operate(context: Context, args: OperationArguments): void {
  const operation = operationOf(args);
  const modification = elementwise(operation);
  const { changed, leftOut, besideGaps, inGaps } = modify(context, modification);
  const { name, type } = operation;
  const warnings = [
    besideGaps > 0n &&
      `${counted(besideGaps, 'byte')} left unchanged: an element that touches a gap stays as it is`,
    leftOut > 0n && `${describeTail(leftOut, modification)} (one ${type.name})`,
  ].filter(Boolean);
  const skipped = inGaps > 0n ? `; ${counted(inGaps, 'byte')} skipped: a gap holds no data` : '';
  if (warnings.length > 0) context.editor.notify(warnings.join('; '), 'warning');
  else context.editor.notify(`Applied ${name} to ${counted(changed, 'byte')} as ${type.name}${skipped}`);
}
