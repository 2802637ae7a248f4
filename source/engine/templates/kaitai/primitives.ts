import { findLeafType, type LeafType } from '../language/leaf-types.js';

const WIDEST_BIT_FIELD = 128;

/** `u4le`, `f8` or `b3`. Its byte order, or that of its bits, is set only if its name gives it. */
export function findPrimitive(name: string): LeafType | undefined {
  const [, letter, digits, order] = /^([usfb])([1-9]\d{0,2})(le|be)?$/.exec(name) ?? [];
  const size = Number(digits);
  const littleEndian = order === undefined ? undefined : order === 'le';
  if (letter === 'b')
    return size > WIDEST_BIT_FIELD
      ? undefined
      : { kind: 'bitstream', name, size: size / 8, littleEndian, isFlag: size === 1 };
  if (letter === 'f')
    return size === 4 || size === 8
      ? { ...findLeafType(`f${size * 8}`)!, name, littleEndian, isExact: true }
      : undefined;
  if (!letter || ![1, 2, 4, 8].includes(size)) return undefined;
  return { name, size, littleEndian, formsText: false, kind: 'integer', signed: letter === 's' };
}
