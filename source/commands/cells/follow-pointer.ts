import { HexinkError } from '../../engine/base/errors.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { formatOffset } from '../../engine/base/text/format.js';
import { decodeNumber, numberType, type NumberType } from '../../engine/base/values/number-types.js';
import type { Document } from '../../engine/document/document.js';
import { interactiveContent } from '../../engine/document/interactive-content.js';
import type { View } from '../../engine/document/view.js';
import { cellFormatOf } from '../core/caret-cell.js';
import type { Context } from '../core/command.js';
import { QuestionError } from '../core/question-error.js';
import type { Settings } from '../core/settings.js';
import { pointerLandingOf } from './state.js';

/** What a file's load address is a multiple of. */
const [POSSIBLE_BASE, LIKELY_BASE] = [1n << 12n, 1n << 26n];

/** The word that the cells show, else 32 bits, or 64 where the addresses need them. */
function usualType({ addresses, size }: Document, settings: Settings): NumberType {
  const format = cellFormatOf(settings);
  const showsWords = [2, 4, 8].includes(format.size) && (format.isWhole || settings.byteOrder === 'big');
  const bytes = showsWords ? format.size : addresses.toAddress(size) > 1n << 32n ? 8 : 4;
  return numberType(`u${bytes * 8}${settings.byteOrder === 'big' ? 'be' : 'le'}`)!;
}

function offsetOfPointer(
  { addresses, bounds, name }: Document,
  address: bigint,
  type: NumberType,
  source: string,
): bigint {
  const offset = address < 0n ? undefined : addresses.toOffset(address);
  if (offset !== undefined && offset >= bounds.start && offset < bounds.end) return offset;
  const [first, last] = [addresses.toAddress(bounds.start), addresses.toAddress(bounds.end - 1n)];
  const held = `${source} holds ${address < 0n ? address : formatOffset(address)}`;
  if (address > first && address < last) throw new HexinkError(`${held}, where nothing is mapped`);
  const problem = `${held}, outside ${name} (${formatOffset(first)} to ${formatOffset(last)})`;
  if (first !== 0n || address < 0n) throw new HexinkError(problem);
  const message = `${problem}; if it is loaded elsewhere, use base ADDRESS`;
  const base = roundBaseFor(address, bounds.end, POSSIBLE_BASE);
  if (base === undefined) throw new HexinkError(message);
  throw new QuestionError(message, {
    title: 'Follow the pointer',
    message: `T${problem.slice(1)}. Is the file loaded at ${formatOffset(base)}? For another address, use :base ADDRESS.`,
    choices: [
      { label: 'No', commands: [] },
      { label: 'Yes', commands: [`base ${formatOffset(base)}`, `follow-pointer ${type.name}`] },
    ],
  });
}

/** The roundest address at which a file of this size would hold `address`, if any is a multiple of `least`. */
function roundBaseFor(address: bigint, size: bigint, least: bigint): bigint | undefined {
  for (let unit = 1n << 32n; unit >= least; unit >>= 1n) {
    if (address % unit < size) return address % unit > 0n ? address - (address % unit) : undefined;
  }
  return undefined;
}

/** True if the bytes at the caret are at hand, and hold an address within the file or look as if they do. */
export function isOnPointer({ document, caret }: View, settings: Settings): boolean {
  const { addresses, content, size } = document;
  const hasBase = addresses.toAddress(0n) !== 0n;
  // In a larger file too many numbers would pass for one.
  if (!hasBase && (caret % 4n !== 0n || size > LIKELY_BASE / 32n)) return false;
  const type = usualType(document, settings);
  const bytes = new Uint8Array(type.size);
  if (caret + BigInt(type.size) > size || !content.peekInto(caret, bytes)) return false;
  const address = BigInt(decodeNumber(type, bytes));
  if (!hasBase) return address > size && roundBaseFor(address, size, LIKELY_BASE) !== undefined;
  const offset = addresses.toOffset(address);
  return offset !== undefined && offset >= 0n && offset < size;
}

export function followPointer(
  { editor, view, document, job }: Context,
  given?: NumberType,
): MaybePromise<void> {
  const { caret } = view;
  const type = given ?? usualType(document, editor.settings);
  const source = `the ${type.name} at ${formatOffset(document.addresses.toAddress(caret))}`;
  if (caret + BigInt(type.size) > document.bounds.end) throw new HexinkError(`${source} passes the end`);
  const bytes = new Uint8Array(type.size);
  return andThen(interactiveContent(document.content, job).read(caret, bytes), () => {
    const address = BigInt(decodeNumber(type, bytes));
    const offset = offsetOfPointer(document, address, type, source);
    view.jumpTo(offset);
    pointerLandingOf(view).offset = offset;
    const mayBeThumb = type.size === 4 && address % 2n === 1n;
    const remark = mayBeThumb
      ? `; if it points to Thumb code, that starts at ${formatOffset(address - 1n)}`
      : `, from ${source}`;
    editor.notify(`Went to ${formatOffset(address)}${remark}`);
  });
}
