// A digit that is typed over a byte which is still on its way.
import { numberType } from '../../engine/base/values/number-types.js';
import { Rope } from '../../engine/document/rope.js';
import { snapshotOf } from '../../engine/document/snapshot.js';
import { Layer } from '../../engine/modify/layer.js';
import { Operate } from '../../engine/modify/transform.js';

interface Bits {
  readonly mask: number;
  readonly value: number;
}

/** What has been typed into each of the bytes that `withBits` has made. */
const typedBits = new WeakMap<object, Bits>();

function operated(byte: Rope, name: 'and' | 'or', operand: number): Layer {
  return new Layer(byte, new Operate({ name, type: numberType('u8')!, operand: Uint8Array.of(operand) }));
}

/** One byte with these bits set. It reads nothing now: the other bits stay a reference to the old byte. */
export function withBits(byte: Rope, bits: Bits): Rope {
  const [piece] = byte.pieces();
  const earlier = typedBits.get(piece!.origin) ?? { mask: 0, value: 0 };
  const [mask, value] = [earlier.mask | bits.mask, (earlier.value & ~bits.mask) | bits.value];
  if (mask === 0xff) return Rope.of(Uint8Array.of(value));
  // Over a snapshot already, so that the edit keeps this very origin.
  const result = operated(Rope.over(operated(snapshotOf(byte), 'and', ~mask & 0xff)), 'or', value);
  typedBits.set(result, { mask, value });
  return Rope.over(result);
}
