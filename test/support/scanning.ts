import { createCipheriv } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { Job } from '../../source/engine/base/job.js';
import { Rope } from '../../source/engine/document/rope.js';
import { scan, type ScanOptions } from '../../source/engine/scan/scanner.js';
import { TemplateLibrary } from '../../source/engine/templates/library.js';

export const noise = (length: number, seed = 1) =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(length));

export function sample(name: string) {
  const bytes = readFileSync(`test/samples/templates/${name}`);
  return name.endsWith('.gz') ? gunzipSync(bytes) : bytes;
}

/** The parts with random bytes around each, and the line that `scanned` should give for each. */
export function imageOf(parts: [format: string, bytes: Uint8Array][], gap = 1001) {
  const pieces: Uint8Array[] = [noise(gap)];
  const offsets: number[] = [];
  for (const [, bytes] of parts) {
    offsets.push(pieces.reduce((sum, { length }) => sum + length, 0));
    pieces.push(bytes, noise(gap, pieces.length));
  }
  const lines = parts.map(([format, { length }], index) => `${format} ${offsets[index]}+${length}`);
  return { bytes: Buffer.concat(pieces), offsets, lines };
}

/** Each find as `FORMAT OUTER/OFFSET+SIZE`. */
export async function scanned(
  content: Uint8Array | Rope,
  options: Partial<ScanOptions> = {},
  library = new TemplateLibrary(),
) {
  const [lines, descriptions, warnings]: string[][] = [[], [], []];
  const rope = content instanceof Rope ? content : Rope.of(content);
  const warn = (message: string) => void warnings.push(message);
  const limits = await scan(rope, library, { warn, ...options }, new Job(), (find) => {
    lines.push(`${find.format} ${[...find.within, find].map(({ offset }) => offset).join('/')}+${find.size}`);
    descriptions.push(find.description);
  });
  return { lines, descriptions, warnings, limits };
}
