// xz's filters for machine code made the targets of branches absolute, which compresses better. These undo that.

/**
 * Converts bytes in place, the first of which is at `address`. Gives how many are done with: the others may be the
 * start of an instruction, and come again at the start of the next call.
 */
export type Convert = (view: DataView, address: number) => number;

export interface BranchFilter {
  /** Of instructions, and so of the first address. */
  readonly alignment: number;
  create(): Convert;
}

/** The top byte of a distance within 16 MiB. */
const isNear = (byte: number): boolean => byte === 0 || byte === 0xff;

/**
 * CALL and JMP. An opcode that was passed over up to three bytes earlier has its top byte within this operand, and
 * the conversion may not change how that one is judged.
 */
function x86(): Convert {
  // Bit N is for an opcode N bytes before `last`.
  let passedOver = 0;
  let wereNear = 0;
  let last = 0;
  return (view, address) => {
    let at = 0;
    for (const end = view.byteLength - 4; at < end; at++) {
      if ((view.getUint8(at) & 0xfe) !== 0xe8) continue;
      const gap = Math.min(address + at - last, 4);
      last = address + at;
      passedOver = (passedOver << gap) & 0b1110;
      wereNear = (wereNear << gap) & 0b1110;
      const near = isNear(view.getUint8(at + 4));
      if (!near || wereNear !== 0 || (passedOver & (passedOver - 1)) !== 0) {
        passedOver |= 1;
        wereNear |= Number(near);
        continue;
      }
      const next = (last + 5) | 0;
      let distance = (view.getInt32(at + 1, true) - next) | 0;
      if (passedOver !== 0) {
        const shift = 24 - 8 * (31 - Math.clz32(passedOver));
        if (isNear((distance >>> shift) & 0xff)) distance = (distance ^ ((0x100 << shift) - 1)) - next;
      }
      view.setInt32(at + 1, (distance << 7) >> 7, true);
      passedOver = 0;
      at += 4;
    }
    return at;
  };
}

/** For a processor whose instructions are all one 32-bit word. */
function eachWord(isLittle: boolean, convert: (word: number, address: number) => number): BranchFilter {
  const convertAll: Convert = (view, address) => {
    const end = view.byteLength & ~3;
    for (let at = 0; at < end; at += 4)
      view.setInt32(at, convert(view.getInt32(at, isLittle), (address + at) | 0), isLittle);
    return end;
  };
  return { alignment: 4, create: () => convertAll };
}

const powerPc = eachWord(false, (word, address) =>
  (word & 0xfc000003) === 0x48000001 ? 0x48000000 | ((word - address) & 0x03ffffff) : word,
);

const arm = eachWord(true, (word, address) =>
  word >>> 24 === 0xeb ? 0xeb000000 | ((word - ((address + 8) >>> 2)) & 0xffffff) : word,
);

const sparc = eachWord(false, (word, address) => {
  if (word >>> 22 !== 0x100 && word >>> 22 !== 0x1ff) return word;
  return 0x40000000 | ((((word - (address >>> 2)) << 9) >> 9) & 0x3fffffff);
});

/** BL, and an ADRP that reaches no further than 512 MiB. */
const arm64 = eachWord(true, (word, address) => {
  if (word >>> 26 === 0x25) return 0x94000000 | ((word - (address >>> 2)) & 0x03ffffff);
  if (((word >>> 24) & 0x9f) !== 0x90) return word;
  const page = ((word >>> 29) & 3) | ((word >>> 3) & 0x1ffffc);
  if (((page + 0x20000) & 0x1c0000) !== 0) return word;
  const distance = ((page - (address >>> 12)) << 14) >> 14;
  return (word & 0x9000001f) | ((distance & 3) << 29) | ((distance & 0x1ffffc) << 3);
});

/** BL is a pair of halfwords, each with 11 bits of the target. */
const thumb: Convert = (view, address) => {
  let at = 0;
  for (; at + 4 <= view.byteLength; at += 2) {
    const high = view.getUint16(at, true);
    const low = view.getUint16(at + 2, true);
    if (high >> 11 !== 0x1e || low >> 11 !== 0x1f) continue;
    const distance = (((high & 0x7ff) << 11) | (low & 0x7ff)) - ((address + at + 4) >>> 1);
    view.setUint16(at, 0xf000 | ((distance >> 11) & 0x7ff), true);
    view.setUint16((at += 2), 0xf800 | (distance & 0x7ff), true);
  }
  return at;
};

/** By the five bits that start a bundle: a mask of those of its three slots that hold branches. */
const BRANCH_SLOTS = [...Array<number>(16).fill(0), 4, 4, 6, 6, 0, 0, 7, 7, 4, 4, 0, 0, 4, 4, 0, 0];

/** Each slot has 41 bits. A call has 0 in bits 9 to 11, its target in 13 to 32 and 36, and 5 in 37 to 40. */
const itanium: Convert = (view, address) => {
  const end = view.byteLength & ~15;
  for (let at = 0; at < end; at += 16) {
    for (let slot = 0, slots = BRANCH_SLOTS[view.getUint8(at) & 0x1f]!; slots >> slot !== 0; slot++) {
      if (((slots >> slot) & 1) === 0) continue;
      // The eight bytes at 0, 4 and 8 hold one slot each.
      const place = at + 4 * slot;
      const shift = BigInt(5 + 9 * slot + 9);
      const around = view.getBigUint64(place, true);
      const bits = Number(BigInt.asIntN(32, around >> shift));
      if ((bits & 7) !== 0 || bits >>> 28 !== 5) continue;
      const distance = (((bits >> 4) & 0xfffff) | ((bits >> 7) & 0x100000)) - ((address + at) >>> 4);
      const converted = (bits & 0xf700000f) | ((distance & 0xfffff) << 4) | ((distance & 0x100000) << 7);
      view.setBigUint64(place, around ^ (BigInt(bits ^ converted) << shift), true);
    }
  }
  return end;
};

const AUIPC = 0x17;

/**
 * JAL has its target stored big-endian. So has a pair of AUIPC and an instruction that uses its register, behind a word
 * that looks like an AUIPC of x2. A true one that looks so was made to look like such a pair.
 */
const riscV: Convert = (view, address) => {
  let at = 0;
  while (at + 8 <= view.byteLength) {
    const word = view.getInt32(at, true);
    const next = view.getInt32(at + 4, true);
    if ((word & 0xdff) === 0xef) {
      const jump = ((word & 0xf000) << 5) + (view.getUint16(at + 2) << 1) - ((address + at) | 0);
      const scattered =
        (jump & 0xff000) | ((jump & 0x800) << 9) | ((jump & 0x7fe) << 20) | ((jump & 0x100000) << 11);
      view.setInt32(at, (word & 0xfff) | scattered, true);
      at += 4;
    } else if ((word & 0x7f) !== AUIPC) at += 2;
    else if ((word & 0xe80) !== 0) {
      const isPair = (next & 3) === 3 && ((next >> 15) & 31) === ((word >> 7) & 31);
      if (isPair) {
        view.setInt32(at, AUIPC | (2 << 7) | (next << 12), true);
        view.setInt32(at + 4, (word & ~0xfff) | (next >>> 20), true);
      }
      at += isPair ? 8 : 6;
    } else if ((word & 0x3fff) === 0x3117 && ((word >>> 27) & 0x1d) !== 0) {
      const distance = view.getInt32(at + 4) - ((address + at) | 0);
      view.setInt32(at, AUIPC | ((word >>> 27) << 7) | ((distance + 0x800) & ~0xfff), true);
      view.setInt32(at + 4, (word >>> 12) | (distance << 20), true);
      at += 8;
    } else at += 4;
  }
  return at;
};

/** By xz's filter ID. */
export const BRANCH_FILTERS: ReadonlyMap<number, BranchFilter> = new Map([
  [4, { alignment: 1, create: x86 }],
  [5, powerPc],
  [6, { alignment: 16, create: () => itanium }],
  [7, arm],
  [8, { alignment: 2, create: () => thumb }],
  [9, sparc],
  [10, arm64],
  [11, { alignment: 2, create: () => riscV }],
]);
