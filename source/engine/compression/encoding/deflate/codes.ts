// The alphabets and Huffman codes of RFC 1951.

export const STORED = 0;
export const FIXED = 1;
export const DYNAMIC = 2;

export const END_OF_BLOCK = 256;
export const FIRST_LENGTH = 257;
export const SHORTEST_MATCH = 3;
export const LONGEST_MATCH = 258;
export const LONGEST_CODE = 15;

/** Each symbol stands for the values from its base on, and its extra bits say which. */
export interface Alphabet {
  readonly extraBits: readonly number[];
  readonly bases: readonly number[];
  readonly symbolOf: Uint8Array;
}

function alphabet(first: number, count: number, symbolsAStep: number, last?: number): Alphabet {
  const extraBits = Array.from({ length: count }, (_, symbol) =>
    Math.max(0, Math.floor(symbol / symbolsAStep) - 1),
  );
  let end = first;
  const bases = extraBits.map((bits) => (end += 1 << bits) - (1 << bits));
  const symbolOf = new Uint8Array(end);
  if (last) [bases[count], extraBits[count]] = [last, 0];
  bases.forEach((base, symbol) => symbolOf.fill(symbol, base));
  return { extraBits, bases, symbolOf };
}

export const LENGTHS = alphabet(SHORTEST_MATCH, 28, 4, LONGEST_MATCH);
export const DISTANCES = alphabet(1, 30, 2);

/** A number for each symbol of a block's two codes. The first also has the end of the block, and the lengths. */
export interface BySymbol {
  readonly literals: readonly number[];
  readonly distances: readonly number[];
}

export const FIXED_CODES: BySymbol = {
  literals: Array.from({ length: 288 }, (_, symbol) =>
    symbol < 144 || symbol >= 280 ? 8 : symbol < 256 ? 9 : 7,
  ),
  distances: Array<number>(30).fill(5),
};

/** A dynamic block lists its code lengths in a third code, whose own lengths come in this order. */
export const HEADER_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
/** Its symbols from here on stand for runs: one of the length before, and two of zeros. */
export const FIRST_RUN = 16;
export const RUNS = [
  { least: 3, extraBits: 2 },
  { least: 3, extraBits: 3 },
  { least: 11, extraBits: 7 },
] as const;

/** The codes of these lengths, with their bits in the order of the stream. */
export function codesOf(lengths: readonly number[]): Uint16Array {
  const codes = new Uint16Array(lengths.length);
  for (let length = 1, code = 0; length <= LONGEST_CODE; length++, code <<= 1) {
    for (let symbol = -1; (symbol = lengths.indexOf(length, symbol + 1)) >= 0; code++)
      for (let bit = 0; bit < length; bit++) codes[symbol] = (codes[symbol]! << 1) | ((code >> bit) & 1);
  }
  return codes;
}

/** The best code lengths up to `limit`, by package-merge. At least two symbols get one, as some readers demand. */
export function lengthsFor(counts: readonly number[], limit: number): number[] {
  const leaves = counts
    .map((weight, symbol) => ({ weight, symbols: [symbol] }))
    .sort((a, b) => a.weight - b.weight);
  leaves.splice(0, counts.length - Math.max(2, counts.filter(Boolean).length));
  let row = leaves;
  for (let level = 1; level < limit; level++) {
    const next = [...leaves];
    for (let index = 1; index < row.length; index += 2) {
      const [a, b] = [row[index - 1]!, row[index]!];
      next.push({ weight: a.weight + b.weight, symbols: a.symbols.concat(b.symbols) });
    }
    row = next.sort((a, b) => a.weight - b.weight);
  }
  const lengths = counts.map(() => 0);
  for (const { symbols } of row.slice(0, 2 * leaves.length - 2))
    for (const symbol of symbols) lengths[symbol]!++;
  return lengths;
}
