// Input files, made once and kept in the bench folder. A suite that edits one copies it first.
import { createCipheriv } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { FOLDER } from './harness.js';

export const MIB = 2 ** 20;
export const GIB = 2 ** 30;

/** The file of this name, written from `chunks` up to `size` unless it is there already. */
export function inputFile(name: string, size: number, chunks: () => Iterable<Uint8Array>): string {
  const path = join(FOLDER, `${name}-${size}`);
  if (fs.existsSync(path)) return path;
  const unfinished = `${path}.${process.pid}`;
  const descriptor = fs.openSync(unfinished, 'w');
  let written = 0;
  for (const chunk of chunks()) {
    if (written >= size) break;
    written += fs.writeSync(descriptor, chunk.subarray(0, size - written));
  }
  fs.fsyncSync(descriptor);
  fs.closeSync(descriptor);
  fs.renameSync(unfinished, path);
  return path;
}

export function randomFile(size: number, seed: number = 0): string {
  return inputFile(`random${seed}`, size, function* () {
    const cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16));
    for (;;) yield cipher.update(Buffer.alloc(MIB));
  });
}

/** Zeros that are really written, not a hole. */
export function zeroFile(size: number): string {
  return inputFile('zeros', size, function* () {
    for (const zeros = Buffer.alloc(MIB); ;) yield zeros;
  });
}

/** The programs of /usr/bin end to end, over again if they do not suffice. */
export function executablesFile(size: number): string {
  return inputFile('executables', size, function* () {
    const entries = fs.readdirSync('/usr/bin', { withFileTypes: true }).filter((entry) => entry.isFile());
    for (;;) {
      for (const { name } of entries) {
        const bytes = fs.readFileSync(join('/usr/bin', name));
        if (bytes.toString('latin1', 0, 4) === '\x7fELF') yield bytes;
      }
    }
  });
}

/** Linux keeps a file in the page cache in pieces as large as the writes that made it, where it can. */
const WRITE_SIZES = { 'small pages': 4096, 'large folios': 16 * MIB } as const;

/** A fresh copy that the page cache holds in this way. The caller removes it. */
export function cachedCopy(original: string, state: keyof typeof WRITE_SIZES): string {
  const path = join(FOLDER, state.replace(' ', '-'));
  fs.rmSync(path, { force: true });
  const [from, to] = [fs.openSync(original, 'r'), fs.openSync(path, 'wx')];
  const block = Buffer.alloc(WRITE_SIZES[state]);
  for (let length; (length = fs.readSync(from, block)) > 0;) fs.writeFileSync(to, block.subarray(0, length));
  fs.fsyncSync(to);
  for (const descriptor of [from, to]) fs.closeSync(descriptor);
  return path;
}

/** A fresh file that is one hole. */
export function sparseFile(size: number): string {
  const path = join(FOLDER, `sparse-${size}`);
  fs.writeFileSync(path, '');
  fs.truncateSync(path, size);
  return path;
}
