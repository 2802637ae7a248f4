import { countBefore } from '../../base/binary-search.js';
import type { AddressMap } from '../../document/byte-source.js';

/** A stretch of a process's address space that can be read. */
export interface Mapping {
  readonly address: bigint;
  readonly size: bigint;
  /** Where it starts when the mappings are laid end to end. */
  readonly offset: bigint;
  /** As the kernel spells them: `r-xp`. */
  readonly permissions: string;
  /** A path, a label such as `[heap]`, or nothing. */
  readonly name: string;
}

const LINE = /^([\da-f]+)-([\da-f]+) (r\S{3}) \S+ \S+ \S+ *(.*)$/;
/** The kernel's own pages, which no other process can read. */
const CLOSED = /^\[(vvar\w*|vsyscall)\]$/;

/** The readable mappings of a process, end to end, so that the gaps between them take no room. */
export class Mappings implements AddressMap {
  readonly list: Mapping[] = [];
  readonly size: bigint = 0n;

  /** Takes the text of /proc/PID/maps. */
  constructor(maps: string) {
    let reached = 0n;
    for (const line of maps.split('\n')) {
      const [, from, to, permissions = '', name = ''] = LINE.exec(line) ?? [];
      if (from === undefined || CLOSED.test(name)) continue;
      // The list can change while it is being read, and then repeat a stretch.
      const [address, end] = [BigInt(`0x${from}`), BigInt(`0x${to}`)];
      if (address < reached) continue;
      this.list.push({ address, size: end - address, offset: this.size, permissions, name });
      this.size += end - address;
      reached = end;
    }
  }

  /** The one that holds an offset; the last for the end. */
  at(offset: bigint): Mapping {
    return this.list[this.lastIndex('offset', offset)]!;
  }

  /** Those that hold any of the offsets from `start` up to `end`. */
  within(start: bigint, end: bigint): Mapping[] {
    return this.list.slice(this.lastIndex('offset', start), this.lastIndex('offset', end - 1n) + 1);
  }

  toAddress(offset: bigint): bigint {
    const mapping = this.at(offset);
    return mapping.address + offset - mapping.offset;
  }

  toOffset(address: bigint): bigint | undefined {
    const mapping = this.list[this.lastIndex('address', address)]!;
    const distance = address - mapping.address;
    return distance >= 0n && distance < mapping.size ? mapping.offset + distance : undefined;
  }

  /** The index of the last mapping that starts at or before `value`, or else 0. */
  private lastIndex(key: 'offset' | 'address', value: bigint): number {
    return Math.max(0, countBefore(this.list, (mapping) => mapping[key] > value) - 1);
  }
}
