// What the header of a program says: where it runs, and which libraries it needs.

export interface Header {
  /** As `process.platform` and `process.arch` have them. */
  readonly platform: string;
  readonly arch: string | undefined;
  readonly wordSize: 4 | 8;
  /** Those that it needs, and that are no part of the system. */
  readonly libraries: readonly string[];
}

type Names = Readonly<Record<number, string>>;

const ELF_PROCESSORS: Names = {
  3: 'ia32',
  21: 'ppc64',
  40: 'arm',
  62: 'x64',
  183: 'arm64',
  243: 'riscv64',
  258: 'loong64',
};
const MACH_PROCESSORS: Names = { 0x1000007: 'x64', 0x100000c: 'arm64' };
const ELF_SYSTEM = /^(ld-|ld64\.|lib(c|m|dl|rt|util|pthread|thr|atomic|gcc_s|stdc\+\+|c\+\+|cxxrt)\.)/;
const MACH_SYSTEM = /^\/(usr\/lib|System)\//;
const [PT_LOAD, PT_DYNAMIC, DT_NEEDED, DT_STRTAB, FREEBSD, LC_LOAD_DYLIB] = [1, 2, 1, 5, 9, 12];

const textAt = (bytes: Buffer, at: number): string => bytes.toString('latin1', at, bytes.indexOf(0, at));

function elfHeader(bytes: Buffer): Header {
  const wordSize = bytes[4] === 1 ? 4 : 8;
  const word = (at: number, index: number): number =>
    wordSize === 4 ? bytes.readUInt32LE(at + 4 * index) : Number(bytes.readBigUInt64LE(at + 8 * index));
  const [table, sizes] = [word(24, 1), 30 + 3 * wordSize];
  const segments = Array.from({ length: bytes.readUInt16LE(sizes + 2) }, (_, index) => {
    const at = table + index * bytes.readUInt16LE(sizes);
    return { type: bytes.readUInt32LE(at), offset: word(at, 1), address: word(at, 2), size: word(at, 4) };
  });
  if (segments.some(({ offset, size }) => offset + size > bytes.length)) throw new RangeError();
  const offsetOf = (wanted: number): number => {
    const { offset, address } = segments.findLast((each) => each.type === PT_LOAD && each.address <= wanted)!;
    return offset + wanted - address;
  };
  const dynamic = segments.find(({ type }) => type === PT_DYNAMIC);
  const valuesOf = (tag: number): number[] => {
    const values = [];
    for (let at = dynamic?.offset; at && word(at, 0) !== 0; at += 2 * wordSize)
      if (word(at, 0) === tag) values.push(word(at, 1));
    return values;
  };
  const needed = valuesOf(DT_NEEDED).map((name) => textAt(bytes, offsetOf(valuesOf(DT_STRTAB)[0]!) + name));
  return {
    platform: bytes[7] === FREEBSD ? 'freebsd' : 'linux',
    arch: ELF_PROCESSORS[bytes.readUInt16LE(18)],
    wordSize,
    libraries: needed.filter((name) => !ELF_SYSTEM.test(name)),
  };
}

function machHeader(bytes: Buffer): Header {
  const needed = [];
  for (let left = bytes.readUInt32LE(16), at = 32; left > 0; left--, at += bytes.readUInt32LE(at + 4))
    if (bytes.readUInt32LE(at) === LC_LOAD_DYLIB) needed.push(textAt(bytes, at + bytes.readUInt32LE(at + 8)));
  return {
    platform: 'darwin',
    arch: MACH_PROCESSORS[bytes.readUInt32LE(4)],
    wordSize: 8,
    libraries: needed.filter((name) => !MACH_SYSTEM.test(name)),
  };
}

/** Or else why no executable can be made of these bytes, in words that follow the file's name. */
export function readHeader(bytes: Buffer): Header | string {
  const magic = bytes.toString('hex', 0, 4);
  try {
    if (magic === '7f454c46') return bytes[5] === 1 ? elfHeader(bytes) : 'is for a big-endian processor';
    if (magic === 'cffaedfe') return machHeader(bytes);
  } catch {
    return 'is cut short or damaged';
  }
  if (magic === 'cafebabe') return 'is a universal binary: take one processor out of it with `lipo -thin`';
  return magic.startsWith('4d5a') ? 'is for Windows, which hexink does not support' : 'is not a Node binary';
}
