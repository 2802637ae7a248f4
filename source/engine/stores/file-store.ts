import { fstatSync, openSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { errorCode, failure, HexinkError } from '../errors.js';
import { writeRope } from '../io/output.js';
import type { Job } from '../job.js';
import type { Origin } from '../pieces/piece.js';
import { Rope } from '../rope/rope.js';
import { FileSource } from '../sources/file-source.js';
import { Literal } from '../pieces/literal.js';
import type { OpenOptions, SaveOptions, Store } from './store.js';

function openSource(path: string): FileSource {
  const descriptor = openSync(path, 'r');
  const status = fstatSync(descriptor, { bigint: true });
  if (status.isDirectory()) throw new HexinkError(`cannot open ${path}: it is a folder`);
  return new FileSource(descriptor, status.size);
}

/** A regular file on this machine. */
class FileStore implements Store {
  constructor(
    readonly name: string,
    readonly identity: string,
    public source: Origin,
  ) {}

  async save(content: Rope, _options: SaveOptions, job: Job): Promise<void> {
    await writeRope(this.identity, content, job);
    this.source = openSource(this.identity);
  }
}

export function openFileStore(path: string, options: OpenOptions): Promise<Store> {
  try {
    return Promise.resolve(new FileStore(path, realpathSync(path), openSource(path)));
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' || !options.create) throw failure(`cannot open ${path}`, error);
    return Promise.resolve(new FileStore(path, resolve(path), new Literal(new Uint8Array())));
  }
}
