import { HexinkError } from '../../engine/base/errors.js';
import type { Job } from '../../engine/base/job.js';
import { Rope } from '../../engine/document/rope.js';
import { openStore } from '../../engine/storage/stores/open-store.js';

/** Opens these locations read-only and undecoded, passes their bytes to `work`, and closes them. */
export async function withContents<const Locations extends readonly string[], T>(
  locations: Locations,
  job: Job,
  warn: (message: string) => void,
  work: (contents: { [Index in keyof Locations]: Rope }) => Promise<T>,
): Promise<T> {
  if (locations.filter((location) => location === '-').length > 1) {
    throw new HexinkError('standard input can be opened only once');
  }
  const stores = [];
  try {
    for (const location of locations) {
      stores.push(await openStore(location, { readOnly: true, job, warn }));
    }
    return await work(stores.map((store) => Rope.over(store.source)) as { [Index in keyof Locations]: Rope });
  } finally {
    for (const store of stores) await store.close?.();
  }
}
