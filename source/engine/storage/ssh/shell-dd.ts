// Reading and writing at an offset with a dd that may have only bs, count, skip and seek. The file is its standard
// input or output, which it never truncates, and whose position one dd leaves for the next.
import type { Range } from '../../base/range.js';
import { SECTOR } from './remote-client.js';
import type { Shell } from './shell.js';

const LARGEST_BLOCK = 128n * 1024n;

/** One process reads the whole sectors around these bytes. */
export function alignedRead(
  shell: Shell,
  offset: bigint,
  length: number,
): Range & { readonly command: string } {
  const start = offset - (offset % SECTOR);
  const end = ((offset + BigInt(length) + SECTOR - 1n) / SECTOR) * SECTOR;
  let block = LARGEST_BLOCK;
  while ((start | end) % block !== 0n) block /= 2n;
  const whole = shell.has('iflag=fullblock') ? ' iflag=fullblock' : '';
  return {
    start,
    end,
    command: `dd bs=${block} skip=${start / block} count=${(end - start) / block}${whole}`,
  };
}

export function exactRead(offset: bigint, length: bigint): string {
  const [blocks, rest] = [length / LARGEST_BLOCK, length % LARGEST_BLOCK];
  const steps = [
    offset > 0n && `dd bs=1 skip=${offset} count=0`,
    blocks > 0n && `dd bs=${LARGEST_BLOCK} count=${blocks}`,
    rest > 0n && `dd bs=${rest} count=1`,
  ];
  return `{ ${steps.filter(Boolean).join(' && ')}; }`;
}

/** It goes by way of descriptor 4, because within `$(...)` bash 5.2 takes `1<>` for `<>`. */
export function writeAt(shell: Shell, file: string, offset: bigint): string {
  const keep = shell.has('conv=notrunc') ? ' conv=notrunc' : '';
  return `{ dd bs=1 seek=${offset} count=0${keep} && dd bs=${LARGEST_BLOCK}${keep}; } 4<>${file} >&4`;
}

/** Passes on just so many bytes of the link, which may come in pieces of any size. */
export function takeInput(shell: Shell, length: number): string {
  return shell.has('iflag=fullblock') ? `dd bs=${length} count=1 iflag=fullblock` : `dd bs=1 count=${length}`;
}
