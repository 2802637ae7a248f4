import { countBefore } from '../base/binary-search.js';
import { HexinkError } from '../base/errors.js';
import { max, MAX_SIZE, min, type Range } from '../base/range.js';
import { addressesFrom, type AddressMap } from '../document/byte-source.js';
import type { Rope } from '../document/rope.js';
import type { DeclaredMapping, Executable } from './executable.js';
import { PROCESSORS, type Processor } from './processors.js';
import type { Mapping, NamedAddress, Program, Stretch, SymbolList } from './program.js';
import { rawMappings } from './raw-mappings.js';
import { Space } from './space.js';
import { symbolList, type PlacedSymbols } from './symbol-list.js';
import { SymbolTable } from './symbol-table.js';

export interface Placing {
  /** In place of what the templates say. */
  readonly processor?: Processor;
  /** Where an image starts, or where the lowest address of an executable at offset 0 is moved to. */
  readonly base?: bigint;
  /** The document's own, for the bytes that are no part of an executable. They override `base` there. */
  readonly addresses?: AddressMap;
}

interface Region extends Mapping {
  readonly space: Space;
  /** The name that the template gives it. */
  readonly processor: string | undefined;
}

const known = (name: string | undefined): Processor | undefined => PROCESSORS.find((each) => each === name);

/** In order of offset. Bytes that several have stay with the first. */
function disjoint(regions: readonly Region[]): Region[] {
  let reached = 0n;
  return regions
    .toSorted((a, b) => Number(a.start - b.start))
    .flatMap((region) => {
      const start = max(region.start, reached);
      reached = max(region.end, reached);
      return start < region.end ? { ...region, start, address: region.address + start - region.start } : [];
    });
}

function place(executable: Executable, base: bigint | undefined): PlacedSymbols & { regions: Region[] } {
  const { mappings, symbols: table, origin } = executable;
  const lowest = mappings.reduce((low, { address }) => min(low, address), MAX_SIZE);
  const shift = base === undefined || origin > 0n || mappings.length === 0 ? 0n : base - lowest;
  const groups = new Map<number, DeclaredMapping[]>();
  for (const mapping of mappings) {
    if (!groups.has(mapping.space)) groups.set(mapping.space, []);
    groups.get(mapping.space)!.push({ ...mapping, address: mapping.address + shift });
  }
  const spaces = new Map([...groups].map(([number, own]) => [number, new Space(own, table, number, shift)]));
  const regions = [...groups.values()].flat().map((mapping) => ({
    ...mapping,
    space: spaces.get(mapping.space)!,
  }));
  return { table, spaces, shift, regions };
}

/** The executables in a document, and the bytes around them as a raw image. */
export class MappedProgram implements Program {
  readonly code: readonly Region[];
  readonly symbols: SymbolList;
  /** The names that templates give to the processors of the code. */
  private readonly declared: readonly string[];
  /** The code, the other mappings, and the raw image. An offset belongs to the first that has it. */
  private readonly layers: readonly (readonly Region[])[];
  private readonly spaces: readonly Space[];
  private readonly image: Region;

  constructor(
    content: Rope,
    executables: readonly Executable[],
    private readonly placing: Placing,
  ) {
    const { processor, base, addresses = addressesFrom(base ?? 0n) } = placing;
    const placed = executables.map((executable) => place(executable, base));
    const regions = placed.flatMap((each) => each.regions);
    const code = disjoint(regions.filter(({ isCode }) => isCode));
    const names = [...code, ...regions, ...executables].flatMap((each) => each.processor ?? []);
    this.declared = [...new Set(names)];

    const raw = rawMappings(content, addresses);
    const space = new Space(raw, new SymbolTable(), 0, 0n);
    const own = { space, processor: this.declared.find(known) };
    this.image = {
      ...own,
      start: 0n,
      end: content.size + 1n,
      address: addresses.toAddress(0n),
      isCode: false,
    };
    const image = raw.map((mapping) => ({ ...mapping, ...own }));
    this.layers = [code, disjoint(regions.filter(({ isCode }) => !isCode)), image];
    this.spaces =
      regions.length > 0 ? [...new Set([...code, ...regions].map((each) => each.space))] : [space];
    this.symbols = symbolList(placed);

    // Of code for several processors, as in a fat file, the one that is named is meant.
    const wanted = code.filter((each) => (processor ? each.processor === processor : known(each.processor)));
    this.code = wanted.length > 0 ? wanted : code.length > 0 ? code : image;
  }

  /** Fails unless there is a processor to read the code with. `warn` is told if there is one for only some of it. */
  checkProcessor(warn?: (message: string) => void): void {
    if (this.placing.processor) return;
    const unknown = this.declared.filter((name) => !known(name));
    const refusal = `hexink cannot read code for ${unknown.join(', ')}`;
    if (this.declared.length === 0) throw new HexinkError('the processor is not known; give it with --arch');
    if (unknown.length === this.declared.length) throw new HexinkError(refusal);
    if (unknown.length > 0) warn?.(refusal);
  }

  stretchAt(offset: bigint): Stretch {
    const region = this.regionAt(offset);
    const { processor } = this.placing;
    const isForced =
      processor !== undefined && (this.declared.length < 2 || !this.declared.includes(processor));
    return region.space.stretchAt(offset, region, isForced ? processor : known(region.processor), isForced);
  }

  offsetOf(address: bigint, from?: bigint): bigint | undefined {
    return this.spaceSeen(from).offsetOf(address);
  }

  symbolAt(address: bigint, from?: bigint): NamedAddress | undefined {
    return this.spaceSeen(from).symbolAt(address);
  }

  /** From outside all mappings, as from a header, it is that of the first code. */
  private spaceSeen(from: bigint | undefined): Space {
    if (this.spaces.length === 1) return this.spaces[0]!;
    const space = from === undefined ? undefined : this.regionAt(from).space;
    return space && space !== this.image.space ? space : this.code[0]!.space;
  }

  /** Cut to the part around the offset that no earlier layer has. */
  private regionAt(offset: bigint): Region {
    let free: Range = this.image;
    const cut = (region: Region): Region => {
      const [start, end] = [max(region.start, free.start), min(region.end, free.end)];
      if (start === region.start && end === region.end) return region;
      return { ...region, start, end, address: region.address + start - region.start };
    };
    for (const layer of this.layers) {
      const next = countBefore(layer, ({ start }) => start > offset);
      const before = layer[next - 1];
      if (before && offset < before.end) return cut(before);
      free = {
        start: max(free.start, before?.end ?? 0n),
        end: min(free.end, layer[next]?.start ?? free.end),
      };
    }
    return cut(this.image);
  }
}
