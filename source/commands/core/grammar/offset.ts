import { HexinkError } from '../../../engine/base/errors.js';
import type { Range } from '../../../engine/base/range.js';
import { formatOffset, quoted } from '../../../engine/base/text/format.js';
import { addressesFrom, type AddressMap } from '../../../engine/document/byte-source.js';
import type { View } from '../../../engine/document/view.js';
import {
  compileExpression,
  offsetParser,
  parseExpression,
  type Expression,
  parseMove,
} from './expression.js';
import type { Radix } from './number.js';

/** What gives `end`, `.` and addresses their meaning. */
export interface Scope {
  readonly bounds: Range;
  readonly addresses: AddressMap;
  readonly caret: bigint;
}

/** Checked for syntax, and waiting for a scope. It gives flat offsets inside the bounds, or throws. */
export type OffsetSpec = (scope: Scope) => bigint;
export type RangeSpec = (scope: Scope) => Range;

export function scopeOf({ document, caret }: View): Scope {
  return { bounds: document.bounds, addresses: document.addresses, caret };
}

export function scopeOfSize(size: bigint, base: bigint = 0n): Scope {
  return { bounds: { start: 0n, end: size }, addresses: addressesFrom(base), caret: 0n };
}

/** The value of an expression as it stands, unchecked: an address, or a distance. */
export function evaluate(expression: Expression, { bounds, addresses, caret }: Scope): bigint {
  return expression({ end: addresses.toAddress(bounds.end), caret: addresses.toAddress(caret) });
}

/** The flat offset of an address, which may be `end`. */
export function offsetOfAddress(address: bigint, { bounds, addresses }: Scope): bigint {
  const [first, end] = [addresses.toAddress(bounds.start), addresses.toAddress(bounds.end)];
  const shown = address < 0n ? `-${formatOffset(-address)}` : formatOffset(address);
  if (address < first) throw new HexinkError(`${shown} is before the start (${formatOffset(first)})`);
  if (address > end) throw new HexinkError(`${shown} is past the end (${formatOffset(end)})`);
  const offset = address === end ? bounds.end : addresses.toOffset(address);
  if (offset === undefined) throw new HexinkError(`nothing is mapped at ${shown}`);
  return offset;
}

export function parseOffset(text: string, radix: Radix = 10): OffsetSpec {
  const expression = parseExpression(text, radix);
  return (scope) => offsetOfAddress(evaluate(expression, scope), scope);
}

/** Like an offset, but a leading `+` or `-` counts from the caret. */
export function parseDestination(text: string, radix: Radix = 10): OffsetSpec {
  const { expression, isRelative } = parseMove(text, radix);
  return (scope) => {
    const origin = isRelative ? scope.addresses.toAddress(scope.caret) : 0n;
    return offsetOfAddress(origin + evaluate(expression, scope), scope);
  };
}

/** `A..B`, `A..=B`, `A:LENGTH`, `A..` or `all`. */
export function parseRange(text: string, radix: Radix = 10): RangeSpec {
  if (text.trim().toLowerCase() === 'all') return (scope) => scope.bounds;
  const parser = offsetParser(text, radix);
  const first = compileExpression(parser.expression());
  const separator = ['..=', '..', ':'].find((symbol) => parser.take(symbol));
  if (!separator) {
    throw new HexinkError(`${quoted(text)} is not a range; write A..B, A..=B, A:LENGTH, A.. or all`);
  }
  const second: Expression =
    separator === '..' && parser.peek() === undefined ? ({ end }) => end : compileExpression(parser.whole());
  return (scope) => {
    const from = evaluate(first, scope);
    const to = evaluate(second, scope) + (separator === ':' ? from : separator === '..=' ? 1n : 0n);
    const start = offsetOfAddress(from, scope);
    if (to < from) throw new HexinkError(`the range ${quoted(text)} ends before it starts`);
    if (to === from) return { start, end: start };
    // A range may end where a mapping does, at an address that itself holds no byte.
    const last =
      to <= scope.addresses.toAddress(scope.bounds.end) ? scope.addresses.toOffset(to - 1n) : undefined;
    return { start, end: last === undefined ? offsetOfAddress(to, scope) : last + 1n };
  };
}
