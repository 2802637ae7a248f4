import { Literal } from '../../document/pieces/literal.js';
import type { Store } from './store.js';

/** Bytes that belong to no file yet. */
export function memoryStore(name: string, bytes?: Uint8Array): Store {
  return { name, source: new Literal(bytes ?? new Uint8Array()), isNew: !bytes };
}
