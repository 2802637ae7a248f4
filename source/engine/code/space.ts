import { countBefore } from '../base/binary-search.js';
import { lengthOf, max, min } from '../base/range.js';
import type { Processor } from './processors.js';
import type { Mapping, NamedAddress, Stretch } from './program.js';
import type { Contents, SymbolTable } from './symbol-table.js';

/** How many symbols are looked through, for one that has a name or that reaches an address. */
const LOOK_BACK = 64;

const byAddress = (a: Mapping, b: Mapping): number => Number(a.address - b.address);

/** One set of addresses, with the mappings and the symbols that share them. */
export class Space {
  /** The code and the rest, each in order of address. */
  private readonly layers: readonly (readonly Mapping[])[];

  /** The mappings are where they are shown, which is `shift` past where the table has its symbols. */
  constructor(
    mappings: readonly Mapping[],
    private readonly table: SymbolTable,
    private readonly number: number,
    private readonly shift: bigint,
  ) {
    this.layers = [true, false].map((wanted) =>
      mappings.filter(({ isCode }) => isCode === wanted).sort(byAddress),
    );
  }

  offsetOf(address: bigint): bigint | undefined {
    const mapping = this.mappingAt(address);
    return mapping && mapping.start + address - mapping.address;
  }

  symbolAt(address: bigint): NamedAddress | undefined {
    const { table, shift } = this;
    let index = this.after(address) - 1;
    for (let left = LOOK_BACK; left > 0 && this.has(index) && !table.hasName(index); left--) index--;
    if (!this.has(index) || !table.hasName(index)) return undefined;
    const start = table.address(index) + shift;
    index = this.bestAt(start)!;
    const size = table.size(index);
    const mapping = this.mappingAt(address);
    const belongs = size > 0 ? address < start + BigInt(size) : mapping?.isCode && mapping.address <= start;
    return belongs || address === start ? { name: table.name(index), address: start } : undefined;
  }

  /** Within a part of a mapping. With `isForced`, symbols tell only data from code. */
  stretchAt(offset: bigint, part: Mapping, processor: Processor | undefined, isForced: boolean): Stretch {
    const { table, shift } = this;
    const toOffset = part.start - part.address;
    const next = this.after(offset - toOffset);
    const offsetOf = (index: number): bigint => table.address(index) + shift + toOffset;
    const start = this.has(next - 1) ? max(part.start, offsetOf(next - 1)) : part.start;
    const end = this.has(next) ? min(part.end, offsetOf(next)) : part.end;
    const marker = table.markerOf(next - 1);
    const contents: Contents =
      this.has(marker) && offsetOf(marker) >= part.start ? table.contents(marker)! : 'code';
    const switched =
      contents === 'data' || contents === 'code' || isForced ? processor : processor && contents;
    const named = this.bestAt(start - toOffset);
    return {
      start,
      end,
      address: start - toOffset,
      processor: contents === 'data' && part.isCode ? undefined : switched,
      label: named === undefined ? undefined : table.name(named),
    };
  }

  private has(index: number): boolean {
    return this.table.space(index) === this.number;
  }

  private after(address: bigint): number {
    return this.table.firstFrom(this.number, address - this.shift + 1n);
  }

  /** Of several names for one address, the last that has a size, or else the last. */
  private bestAt(address: bigint): number | undefined {
    const { table } = this;
    const end = this.after(address);
    const first = Math.max(end - LOOK_BACK, table.firstFrom(this.number, address - this.shift));
    let best: number | undefined;
    for (let index = first; index < end; index++)
      if (table.hasName(index) && (best === undefined || table.size(index) > 0 || table.size(best) === 0))
        best = index;
    return best;
  }

  private mappingAt(address: bigint): Mapping | undefined {
    for (const layer of this.layers) {
      const mapping = layer[countBefore(layer, (other) => other.address > address) - 1];
      if (mapping && address < mapping.address + lengthOf(mapping)) return mapping;
    }
    return undefined;
  }
}
