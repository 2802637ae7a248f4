import type { Feed } from '../../source/engine/dump/feed.js';

/** Gives at most `step` bytes a read, as a pipe might. */
export function trickle(bytes: Uint8Array, step = Infinity): Feed {
  return {
    read(offset, target) {
      const part = bytes.subarray(Number(offset), Number(offset) + Math.min(step, target.length));
      target.set(part);
      return part.length;
    },
  };
}

/** All that `produce` writes to a sink, as text. */
export async function written(produce: (sink: (chunk: Uint8Array | string) => void) => Promise<unknown>) {
  const chunks: Buffer[] = [];
  await produce((chunk) => void chunks.push(Buffer.from(chunk)));
  return Buffer.concat(chunks).toString();
}
