import { noteRead } from '../../base/io/files-read.js';
import type { Origin } from '../../document/pieces/piece.js';
import { checkIsNoInput } from '../same-file.js';
import { FileSource } from '../sources/file-source.js';
import { OpenFile } from '../sources/open-file.js';
import { fstatSync, openSync } from '../system-calls.js';
import { openFileStore } from './file-store.js';
import { displayName, kindOf, type LocationKind } from './location.js';
import type { SourceOptions } from './source-options.js';
import type { Store } from './store.js';

/** The file on standard input may be saved over under its name, and then has to keep its old bytes. */
function inheritedFile(): Origin {
  try {
    return OpenFile.take(openSync('/dev/stdin', 'r'), '/dev/stdin').generation;
  } catch {
    // This user may not open it, and so cannot save over it either.
    return new FileSource(0, fstatSync(0, { bigint: true }).size);
  }
}

async function openBytes(location: string, kind: LocationKind, options: SourceOptions): Promise<Store> {
  switch (kind) {
    case 'file':
      return openFileStore(location, options);
    case 'inherited':
      return { name: displayName(location), source: inheritedFile() };
    case 'block':
      return (await import('./device-store.js')).openDeviceStore(location, options);
    case 'process':
      return (await import('./process-store.js')).openProcessStore(location, options);
    case 'remote':
      return (await import('./open-remote.js')).openRemoteStore(location, options);
    default:
      return (await import('./stream-store.js')).openStreamStore(location, kind, options);
  }
}

let refusesOutputAsInput = false;

/** For a run that prints: from now on, the file that standard output is open on is refused as an input. */
export function refuseOutputAsInput(): void {
  refusesOutputAsInput = true;
}

/** Opens the bytes of a path, `-` for standard input, `pid://PID` or an `ssh://` URL. */
export async function openStore(location: string, options: SourceOptions = {}): Promise<Store> {
  if (refusesOutputAsInput) checkIsNoInput(1, displayName(location), () => [location]);
  const store = await openBytes(location, kindOf(location), options);
  if (!store.isNew) noteRead(store.identity ?? location);
  return store;
}

/** Opens an output, for write-path.ts. The file may be new, and is not recorded as an input of the run. */
export function openForWriting(location: string, options: SourceOptions): Promise<Store> {
  return openBytes(location, kindOf(location), { ...options, create: true, isOutput: true });
}
