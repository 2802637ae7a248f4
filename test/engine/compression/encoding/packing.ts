// The calls of encoding/pack.ts on buffers. Each result is checked by our own decoder too.
import { Job } from '../../../../source/engine/base/job.js';
import { checkPacked, pack, padTo } from '../../../../source/engine/compression/encoding/pack.js';
import type { Packing } from '../../../../source/engine/compression/packings.js';
import { Rope } from '../../../../source/engine/document/rope.js';

export async function packed(packing: Packing, content: Uint8Array, original: Uint8Array, wanted?: number) {
  const options = { original: Rope.of(original), wanted: wanted === undefined ? wanted : BigInt(wanted) };
  const stream = await pack(packing, Rope.of(content), options, new Job());
  await checkPacked(packing, stream, Rope.of(content), new Job());
  return Buffer.from(await stream.bytes());
}

export async function padded(packing: Packing, stream: Uint8Array, gap: number, content: Uint8Array) {
  const size = BigInt(stream.length + gap);
  const { bytes, zeros } = await padTo(packing, Rope.of(stream), size, new Job());
  if (bytes.size !== size) throw new Error(`${bytes.size} bytes, not ${size}`);
  await checkPacked(packing, bytes, Rope.of(content), new Job());
  return { bytes: Buffer.from(await bytes.bytes()), zeros: Number(zeros) };
}

export const patched = (bytes: Uint8Array, at: number) => Buffer.from(bytes).fill(0x90, at, at + 5);

export const upTo = (last: number) => Array.from({ length: last }, (_, index) => index + 1);
