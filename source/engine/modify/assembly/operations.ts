// The element operations of the Modify dialog. Its twin is modify/operate-plain.ts.

/** In the order of OPERATION_NAMES. */
const enum Op {
  Assign,
  Add,
  Sub,
  Mul,
  Div,
  Floor,
  Ceil,
  Or,
  Xor,
  And,
  Not,
  Shl,
  Shr,
  Rotl,
  Rotr,
  Swap,
  Bitrev,
}

const enum Kind {
  Unsigned,
  Signed,
  Float,
}

/** Small enough for the data to stay in the first-level cache from being copied in to being copied out. */
export const BLOCK: i32 = 16384;
/** For bytes that are not in this module's memory already. */
export const DATA: usize = memory.data(BLOCK, 64);
export const OPERANDS: usize = memory.data(BLOCK, 64);
const LANES: usize = memory.data(32, 16);

/** The swizzle that reverses each run of `size` bytes. */
function reversal(size: i32): v128 {
  return v128.xor(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), i8x16.splat(i8(size - 1)));
}

function multiplyBytes(x: v128, value: v128): v128 {
  const high = i16x8.shl(i16x8.mul(i16x8.shr_u(x, 8), i16x8.shr_u(value, 8)), 8);
  return v128.bitselect(i16x8.mul(x, value), high, i16x8.splat(0xff));
}

/** SIMD has no integer division. Dividing the lowest value by -1 would trap, where it should wrap. */
function divide<T>(x: v128, value: v128): v128 {
  v128.store(LANES, x);
  v128.store(LANES, value, 16);
  const divisor = load<T>(LANES, 16);
  if (isSigned<T>() && i64(divisor) === -1) return v128.neg<T>(x);
  for (let at = LANES; at < LANES + 16; at += sizeof<T>()) store<T>(at, load<T>(at) / divisor);
  return v128.load(LANES);
}

/** SIMD compares 64-bit lanes only as signed. */
function isLess<T>(a: v128, b: v128): v128 {
  if (sizeof<T>() < 8) return v128.lt<T>(a, b);
  else {
    const bias = i64x2.splat(isSigned<T>() ? 0 : i64.MIN_VALUE);
    return i64x2.lt_s(v128.xor(a, bias), v128.xor(b, bias));
  }
}

function reverseBitsOfBytes(x: v128): v128 {
  const nibbles = i8x16(0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15);
  const low = v128.swizzle(nibbles, v128.and(x, i8x16.splat(15)));
  return v128.or(i8x16.shl(low, 4), v128.swizzle(nibbles, i8x16.shr_u(x, 4)));
}

// The two commonest operations have loops of their own, with nothing to decide inside.

function xorAll(data: usize, length: usize): void {
  for (let at: usize = 0; at < length; at += 32) {
    v128.store(data + at, v128.xor(v128.load(data + at), v128.load(at, OPERANDS)));
    v128.store(data + at, v128.xor(v128.load(data + at, 16), v128.load(at, OPERANDS + 16)), 16);
  }
}

function addAll<T>(value: v128, order: v128, data: usize, length: usize): void {
  for (let at: usize = 0; at < length; at += 32) {
    const first = v128.add<T>(v128.swizzle(v128.load(data + at), order), value);
    const second = v128.add<T>(v128.swizzle(v128.load(data + at, 16), order), value);
    v128.store(data + at, v128.swizzle(first, order));
    v128.store(data + at, v128.swizzle(second, order), 16);
  }
}

/** Operations that need not know where an element starts. */
function onBits(op: Op, data: usize, length: usize): void {
  for (let at: usize = 0; at < length; at += 16) {
    const x = v128.load(data + at);
    const value = v128.load(at, OPERANDS);
    if (op === Op.Or) v128.store(data + at, v128.or(x, value));
    else if (op === Op.And) v128.store(data + at, v128.and(x, value));
    else v128.store(data + at, op === Op.Not ? v128.not(x) : value);
  }
}

function reverseElements(op: Op, size: i32, data: usize, length: usize): void {
  const order = reversal(size);
  for (let at: usize = 0; at < length; at += 16) {
    const x = v128.swizzle(v128.load(data + at), order);
    v128.store(data + at, op === Op.Swap ? x : reverseBitsOfBytes(x));
  }
}

/** `Bits` is the unsigned type as wide as `T`. */
function onIntegers<T, Bits>(op: Op, order: v128, data: usize, length: usize): void {
  let value = v128.swizzle(v128.load(OPERANDS), order);
  if (op === Op.Add && sizeof<T>() > 1) return addAll<T>(value, order, data, length);
  const count = i32(i8x16.extract_lane_u(value, 0));
  const rest = i32(sizeof<T>()) * 8 - count;
  for (let at: usize = 0; at < length; at += 16) {
    let x = v128.swizzle(v128.load(data + at), order);
    // Only bytes can have a key, whose operand differs from place to place.
    if (sizeof<T>() === 1) value = v128.load(at, OPERANDS);
    if (op === Op.Add) x = v128.add<T>(x, value);
    else if (op === Op.Sub) x = v128.sub<T>(x, value);
    else if (op === Op.Mul) x = sizeof<T>() === 1 ? multiplyBytes(x, value) : v128.mul<T>(x, value);
    else if (op === Op.Shl) x = v128.shl<T>(x, count);
    else if (op === Op.Shr) x = v128.shr<T>(x, count);
    else if (op === Op.Rotl) x = v128.or(v128.shl<Bits>(x, count), v128.shr<Bits>(x, rest));
    else if (op === Op.Rotr) x = v128.or(v128.shr<Bits>(x, count), v128.shl<Bits>(x, rest));
    else if (op === Op.Floor) x = v128.bitselect(value, x, isLess<T>(x, value));
    else if (op === Op.Ceil) x = v128.bitselect(value, x, isLess<T>(value, x));
    else x = divide<T>(x, value);
    v128.store(data + at, v128.swizzle(x, order));
  }
}

function onFloats<T>(op: Op, order: v128, data: usize, length: usize): void {
  const value = v128.swizzle(v128.load(OPERANDS), order);
  for (let at: usize = 0; at < length; at += 16) {
    let x = v128.swizzle(v128.load(data + at), order);
    if (op === Op.Add) x = v128.add<T>(x, value);
    else if (op === Op.Sub) x = v128.sub<T>(x, value);
    else if (op === Op.Mul) x = v128.mul<T>(x, value);
    else if (op === Op.Div) x = v128.div<T>(x, value);
    else if (op === Op.Floor) x = v128.pmax<T>(x, value);
    else x = v128.pmin<T>(x, value);
    v128.store(data + at, v128.swizzle(x, order));
  }
}

/** Combines `length` bytes at `data`, in place, with those of OPERANDS. It rounds `length` up to 32. */
export function operate(op: Op, kind: Kind, size: i32, littleEndian: bool, data: usize, length: usize): void {
  const order = reversal(littleEndian ? 1 : size);
  if (op === Op.Xor) xorAll(data, length);
  else if (op === Op.Assign || (op >= Op.Or && op <= Op.Not)) onBits(op, data, length);
  else if (op >= Op.Swap) reverseElements(op, size, data, length);
  else if (kind === Kind.Float) {
    if (size === 4) onFloats<f32>(op, order, data, length);
    else onFloats<f64>(op, order, data, length);
  } else if (kind === Kind.Signed) {
    if (size === 1) onIntegers<i8, u8>(op, order, data, length);
    else if (size === 2) onIntegers<i16, u16>(op, order, data, length);
    else if (size === 4) onIntegers<i32, u32>(op, order, data, length);
    else onIntegers<i64, u64>(op, order, data, length);
  } else if (size === 1) onIntegers<u8, u8>(op, order, data, length);
  else if (size === 2) onIntegers<u16, u16>(op, order, data, length);
  else if (size === 4) onIntegers<u32, u32>(op, order, data, length);
  else onIntegers<u64, u64>(op, order, data, length);
}
