import { fstatSync } from 'node:fs';
import { FileSource } from '../sources/file-source.js';
import { openFileStore } from './file-store.js';
import { displayName, isStreamKind, kindOf } from './location.js';
import type { SourceOptions } from './source-options.js';
import type { Store } from './store.js';

/** Opens a path, `-` for standard input, `pid://PID` or an `ssh://` URL. */
export async function openStore(location: string, options: SourceOptions = {}): Promise<Store> {
  const kind = kindOf(location);
  if (isStreamKind(kind)) return (await import('./stream-store.js')).openStreamStore(location, kind, options);
  if (kind === 'inherited') {
    return { name: displayName(location), source: new FileSource(0, fstatSync(0, { bigint: true }).size) };
  }
  return openFileStore(location, options);
}
