// The decodings that turn each byte into one byte, so that any part can be read without the rest.
import { andThen } from '../../base/maybe-promise.js';
import { numberType } from '../../base/values/number-types.js';
import type { Origin } from '../../document/pieces/piece.js';
import { Rope } from '../../document/rope.js';
import { Operate } from '../../modify/transform.js';

/** `operand` is the key, or one byte that gives the number of bits. */
export function transformed(content: Rope, name: 'xor' | 'rotl', operand: Uint8Array): Rope {
  const transform = new Operate({ name, type: numberType('u8')!, operand: Uint8Array.from(operand) });
  const origin: Origin = {
    size: content.size,
    read: (offset, target) =>
      andThen(content.read(offset, target), () => transform.apply(target, offset, content.size)),
  };
  return Rope.over(origin);
}
