import type { Job } from '../base/job.js';
import type { ProgramSymbol, SymbolList } from './program.js';
import type { Space } from './space.js';
import type { SymbolTable } from './symbol-table.js';

export interface PlacedSymbols {
  readonly table: SymbolTable;
  readonly spaces: ReadonlyMap<number, Space>;
  readonly shift: bigint;
}

/** The symbols of several executables, one after another. Some have no name, and those match nothing. */
export function symbolList(parts: readonly PlacedSymbols[]): SymbolList {
  const count = parts.reduce((sum, { table }) => sum + table.count, 0);
  return {
    count,
    at(index: number): ProgramSymbol {
      let part = 0;
      while (index >= parts[part]!.table.count) index -= parts[part++]!.table.count;
      const { table, spaces, shift } = parts[part]!;
      const address = table.address(index) + shift;
      const offset = spaces.get(table.space(index)!)?.offsetOf(address);
      return { name: table.name(index), address, size: table.size(index), offset };
    },
    async matching(pattern: RegExp, job: Job): Promise<number[]> {
      const found: number[] = [];
      let first = 0;
      for (const { table } of parts) {
        for (let index = 0; index < table.count; index++) {
          if (index % 4096 === 4095) await job.checkpoint(first + index, count);
          if (!table.hasName(index) || !pattern.test(table.name(index)) || table.isRepeat(index)) continue;
          found.push(first + index);
        }
        first += table.count;
      }
      return found;
    },
  };
}
