import { openFileStore } from './file-store.js';
import type { OpenOptions, Store } from './store.js';

/** Opens a path, `-` for standard input, `pid://PID` or an `ssh://` URL. */
export function openStore(location: string, options: OpenOptions = {}): Promise<Store> {
  return openFileStore(location, options);
}
