import { HexinkError } from '../../engine/base/errors.js';
import { andThen, type MaybePromise } from '../../engine/base/maybe-promise.js';
import { formatOffset } from '../../engine/base/text/format.js';
import { decodeNumber, numberType, type NumberType } from '../../engine/base/values/number-types.js';
import type { Document } from '../../engine/document/document.js';
import { cellFormatOf } from '../core/caret-cell.js';
import type { Context } from '../core/command.js';
import type { Settings } from '../core/settings.js';
import { pointerLandingOf } from './state.js';

/** The word that the cells show, else 32 bits, or 64 where the addresses need them. */
function usualType({ addresses, size }: Document, settings: Settings): NumberType {
  const format = cellFormatOf(settings);
  const showsWords = [2, 4, 8].includes(format.size) && (format.isWhole || settings.byteOrder === 'big');
  const bytes = showsWords ? format.size : addresses.toAddress(size) > 1n << 32n ? 8 : 4;
  return numberType(`u${bytes * 8}${settings.byteOrder === 'big' ? 'be' : 'le'}`)!;
}

function offsetOfPointer({ addresses, bounds, name }: Document, address: bigint, source: string): bigint {
  const offset = address < 0n ? undefined : addresses.toOffset(address);
  if (offset !== undefined && offset >= bounds.start && offset < bounds.end) return offset;
  const [first, last] = [addresses.toAddress(bounds.start), addresses.toAddress(bounds.end - 1n)];
  const held = `${source} holds ${address < 0n ? address : formatOffset(address)}`;
  if (address > first && address < last) throw new HexinkError(`${held}, where nothing is mapped`);
  const advice = first === 0n && address > 0n ? '; if it is loaded elsewhere, use base ADDRESS' : '';
  throw new HexinkError(
    `${held}, outside ${name} (${formatOffset(first)} to ${formatOffset(last)})${advice}`,
  );
}

export function followPointer({ editor, view, document }: Context, given?: NumberType): MaybePromise<void> {
  const { caret } = view;
  const type = given ?? usualType(document, editor.settings);
  const source = `the ${type.name} at ${formatOffset(document.addresses.toAddress(caret))}`;
  if (caret + BigInt(type.size) > document.bounds.end) throw new HexinkError(`${source} passes the end`);
  const bytes = new Uint8Array(type.size);
  return andThen(document.content.read(caret, bytes), () => {
    const address = BigInt(decodeNumber(type, bytes));
    const offset = offsetOfPointer(document, address, source);
    view.jumpTo(offset);
    pointerLandingOf(view).offset = offset;
    const mayBeThumb = type.size === 4 && address % 2n === 1n;
    const remark = mayBeThumb
      ? `; if it points to Thumb code, that starts at ${formatOffset(address - 1n)}`
      : `, from ${source}`;
    editor.notify(`Went to ${formatOffset(address)}${remark}`);
  });
}
