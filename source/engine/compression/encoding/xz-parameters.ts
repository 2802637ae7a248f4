// Reads from an xz stream the options of the program that would make one like it.
import type { Job } from '../../base/job.js';
import type { Rope } from '../../document/rope.js';
import { CannotReproduce, headOf } from './encoder.js';

const MAGIC = 'fd377a585a00';
const STREAM_HEADER = 12n;
const LONGEST_BLOCK_HEADER = 1024;
const DELTA = 3;
const LZMA2 = 0x21;

/** The name and the size of each. */
const CHECKS: Readonly<Record<number, readonly [string, number]>> = {
  0: ['none', 0],
  1: ['crc32', 4],
  4: ['crc64', 8],
  10: ['sha256', 32],
};
const FIRST_BRANCH_FILTER = 4;
const BRANCH_FILTERS = ['x86', 'powerpc', 'ia64', 'arm', 'armthumb', 'sparc', 'arm64', 'riscv'];

export interface XzParameters {
  /** All but LZMA2's. */
  readonly options: readonly string[];
  readonly lzma2: readonly string[];
}

/** From the byte in which LZMA keeps them. */
export function contextOptions(format: string, byte: number): string {
  const [lc, lp, pb] = [byte % 9, Math.floor(byte / 9) % 5, Math.floor(byte / 45)];
  if (lc + lp > 4) throw new CannotReproduce(format, `xz does not take lc=${lc} with lp=${lp}`);
  return `lc=${lc},lp=${lp},pb=${pb}`;
}

function filterOption(id: number, properties: Buffer): string {
  if (id === DELTA) return `--delta=dist=${properties[0]! + 1}`;
  const name = BRANCH_FILTERS[id - FIRST_BRANCH_FILTER];
  if (!name) throw new CannotReproduce('xz', `its filter ${id} is unknown`);
  return properties.length === 4 ? `--${name}=start=${properties.readUInt32LE()}` : `--${name}`;
}

/** Steps over LZMA2's chunks. `context` is the first that they set. */
async function measureBlock(
  data: Rope,
  job: Job,
): Promise<{ length: bigint; size: number; context?: number }> {
  let context: number | undefined;
  for (let length = 0n, size = 0; ; await job.checkpoint()) {
    const head = await headOf(data.slice(length), 6);
    const control = head[0]!;
    if (control === 0 || head.length < 6) return { length: length + 1n, size, context };
    const [isStored, setsContext] = [control < 0x80, control >= 0xc0];
    if (setsContext) context ??= head[5];
    size += (isStored ? 0 : (control & 0x1f) << 16) + head.readUInt16BE(1) + 1;
    length += BigInt(isStored ? head.readUInt16BE(1) + 4 : head.readUInt16BE(3) + (setsContext ? 7 : 6));
  }
}

/** The first block stands for all. */
export async function readXzParameters(stream: Rope, job: Job): Promise<XzParameters> {
  const head = await headOf(stream, Number(STREAM_HEADER));
  if (head.toString('hex', 0, 6) !== MAGIC) throw new CannotReproduce('xz', 'it has no header');
  const [check, checkSize] = CHECKS[head[7]!] ?? [];
  if (checkSize === undefined) throw new CannotReproduce('xz', `its kind of check, ${head[7]}, is unknown`);
  const options = [`--check=${check}`];
  const block = stream.slice(STREAM_HEADER);
  const header = await headOf(block, LONGEST_BLOCK_HEADER);
  const [words = 0, flags = 0] = header;
  if (words === 0) return { options, lzma2: [] };

  let at = 2;
  for (const statesSize of [flags & 0x40, flags & 0x80]) while (statesSize && header[at++]! >= 0x80);
  for (let count = flags & 3; count > 0; count--)
    options.push(filterOption(header[at]!, header.subarray(at + 2, (at += 2 + header[at + 1]!))));
  if (header[at] !== LZMA2) throw new CannotReproduce('xz', 'its last filter is not LZMA2');
  const dictionary = header[at + 2]!;
  const lzma2 = [`dict=${(2 + (dictionary & 1)) * 2 ** (11 + (dictionary >> 1))}`];

  const data = block.slice(BigInt(4 * words + 4));
  const { length, size, context } = await measureBlock(data, job);
  if (context !== undefined) lzma2.push(contextOptions('xz', context));
  const [next] = await headOf(data.slice(((length + 3n) & ~3n) + BigInt(checkSize)), 1);
  if (next) options.push(`--block-size=${size}`);
  return { options, lzma2 };
}
