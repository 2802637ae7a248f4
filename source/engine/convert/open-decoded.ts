import { isStreamKind, kindOf } from '../storage/stores/location.js';
import { openStore } from '../storage/stores/open-store.js';
import type { SourceOptions } from '../storage/stores/source-options.js';
import type { Store } from '../storage/stores/store.js';
import { formatOfName, isRecordFormat } from './formats.js';

/** As `openStore`, but Intel HEX and S-records, named by `--format` or the extension, open as the bytes they describe. */
export async function openDecoded(location: string, options: SourceOptions): Promise<Store> {
  if (!isRecordFormat(options.format ?? formatOfName(location))) return openStore(location, options);
  const whole = isStreamKind(kindOf(location)) ? { ...options, interactive: false, partial: false } : options;
  return (await import('./record-store.js')).openRecordStore(await openStore(location, whole), options);
}
