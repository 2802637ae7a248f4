import type { NumberType } from '../base/values/number-types.js';

/** Bytes of which only the bits in `mask` count. `value` has no other bit set. */
export interface MaskedBytes {
  readonly value: Uint8Array;
  readonly mask: Uint8Array;
}

/** The ways to spell one character, all of one length, where a mask alone would let others through. */
interface Spellings {
  readonly at: number;
  readonly options: readonly Uint8Array[];
}

export interface BytePattern extends MaskedBytes {
  readonly kind: 'bytes';
  readonly spellings: readonly Spellings[];
}

/** Numbers from `low` to `high`, both included. */
export interface RangePattern {
  readonly kind: 'range';
  readonly type: NumberType;
  readonly low: bigint | number;
  readonly high: bigint | number;
  /** Takes all the others instead. A NaN lies in no range. */
  readonly outside?: boolean;
}

/** A match of up to this many bytes, look-arounds included, is always found whole. */
export const LONGEST_REGEX_MATCH = 65_536;

export interface RegexPattern {
  readonly kind: 'regex';
  /** As the user wrote it. */
  readonly source: string;
  readonly ignoreCase: boolean;
}

/** A pattern whose hits all have one length. */
export type FixedPattern = BytePattern | RangePattern;
export type Pattern = FixedPattern | RegexPattern;

export function exactly(value: Uint8Array): MaskedBytes {
  return { value, mask: new Uint8Array(value.length).fill(0xff) };
}

export function everyNaN(type: NumberType): RangePattern {
  return { kind: 'range', type, low: -Infinity, high: Infinity, outside: true };
}

export function fixedLength(pattern: FixedPattern): number {
  return pattern.kind === 'bytes' ? pattern.value.length : pattern.type.size;
}

/** The pattern for a row of places, each of which takes any one of its options. No options: any byte. */
export function patternOfChoices(places: readonly (readonly Uint8Array[])[]): BytePattern {
  const value: number[] = [];
  const mask: number[] = [];
  const spellings: Spellings[] = [];
  for (const options of places) {
    const at = value.length;
    let looseBits = 0;
    for (const [index, byte] of (options[0] ?? Uint8Array.of(0)).entries()) {
      const differing = options.reduce((bits, option) => bits | (option[index]! ^ byte), 0);
      mask.push(options.length > 0 ? ~differing & 0xff : 0);
      value.push(byte & ~differing);
      for (let bits = differing; bits > 0; bits &= bits - 1) looseBits++;
    }
    if (looseBits > 1) spellings.push({ at, options });
  }
  return { kind: 'bytes', value: Uint8Array.from(value), mask: Uint8Array.from(mask), spellings };
}

export function isSpelledRight({ spellings }: BytePattern, bytes: Uint8Array, start: number): boolean {
  return spellings.every(({ at, options }) =>
    options.some((option) => option.every((byte, index) => bytes[start + at + index] === byte)),
  );
}
