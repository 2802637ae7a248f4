import { HexinkError } from '../../engine/base/errors.js';
import { counted, formatBytes, inBothBases, inHex } from '../../engine/base/text/format.js';
import { decodeNumber } from '../../engine/base/values/number-types.js';
import { formatFloat } from '../../engine/base/values/floats.js';
import { extentOf, selectionSize } from '../../engine/document/selection.js';
import { loadCrypto } from '../../engine/base/crypto.cjs';
import {
  applyOverwrites,
  elementwise,
  patternFill,
  planModification,
  randomFill,
  type Modification,
  type Plan,
} from '../../engine/modify/modification.js';
import { takesValue, type Operation } from '../../engine/modify/operation.js';
import { RandomBytes } from '../../engine/modify/random-bytes.js';
import { requireSelection, type Context } from '../core/command.js';
import { operationOf, type FillArguments, type OperationArguments } from './commands.js';

const BYTES_NAMED = 8;

export const freshSeed = (): bigint => loadCrypto().randomBytes(8).readBigUInt64LE();

/** `what` names it in a message. */
export function fillOf({ data, seed, whole }: FillArguments): Modification & { readonly what: string } {
  if (typeof data === 'string')
    return { ...randomFill(new RandomBytes(data, seed ?? freshSeed())), what: 'random bytes' };
  const pattern = data.bytes();
  if (pattern.length === 0) throw new HexinkError('the data is empty');
  return { ...patternFill(pattern, whole), what: nameBytes(pattern) };
}

/** What to say of the bytes that are too few for a last element or repeat. */
export function describeTail(leftOut: bigint, { step }: Modification): string {
  return `${counted(leftOut, 'byte')} left unchanged: a tail shorter than ${counted(step, 'byte')}`;
}

function nameBytes(bytes: Uint8Array): string {
  const digits = formatBytes(bytes.subarray(0, BYTES_NAMED)).toUpperCase();
  if (bytes.length === 1) return `0x${digits}`;
  return bytes.length > BYTES_NAMED ? `${digits} ... (${counted(bytes.length, 'byte')})` : digits;
}

/** `xor 0x5A = 90`, `xor with the key DE AD`, `not`. */
function nameOperation({ name, type, operand }: Operation, hasKey: boolean): string {
  if (hasKey) return `${name} with the key ${nameBytes(operand)}`;
  if (!takesValue(name)) return name;
  const value = decodeNumber(type, operand);
  return `${name} ${type.kind === 'float' ? formatFloat(Number(value), type.format) : inBothBases(BigInt(value))}`;
}

function placeOf({ view, document }: Context): string {
  const address = document.addresses.toAddress(extentOf(requireSelection(view)).start);
  return `at ${inHex(address)}`;
}

function modify({ view, document }: Context, modification: Modification): Plan & { changed: bigint } {
  const selection = requireSelection(view);
  const plan = planModification(document.content, selection, modification);
  applyOverwrites(document, plan.overwrites);
  return { ...plan, changed: selectionSize(selection) - plan.leftOut - plan.besideGaps - plan.inGaps };
}

export function fill(context: Context, args: FillArguments): void {
  const modification = fillOf(args);
  const place = placeOf(context);
  const { changed, leftOut } = modify(context, modification);
  if (changed === 0n) context.editor.notify(describeTail(leftOut, modification), 'warning');
  else context.editor.notify(`Filled ${counted(changed, 'byte')} ${place} with ${modification.what}`);
}

export function operate(context: Context, args: OperationArguments): void {
  const operation = operationOf(args);
  const modification = elementwise(operation);
  const place = placeOf(context);
  const { changed, leftOut, besideGaps, inGaps } = modify(context, modification);
  const { type } = operation;
  const warnings = [
    besideGaps > 0n &&
      `${counted(besideGaps, 'byte')} left unchanged: an element that touches a gap stays as it is`,
    leftOut > 0n && `${describeTail(leftOut, modification)} (one ${type.name})`,
  ].filter(Boolean);
  const skipped = inGaps > 0n ? `; ${counted(inGaps, 'byte')} skipped: a gap holds no data` : '';
  const what = nameOperation(operation, args.key !== undefined);
  const done = `Applied ${what} to ${counted(changed, 'byte')} ${place}${args.key ? '' : ` as ${type.name}`}`;
  const { editor } = context;
  if (warnings.length === 0) editor.notify(done + skipped);
  // A script is told only what is amiss.
  else
    editor.notify(
      [...(editor.frontend.screen && changed > 0n ? [done] : []), ...warnings].join('; '),
      'warning',
    );
}
