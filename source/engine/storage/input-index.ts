import { realpathSync } from '../base/io/files.js';
import { storageIdentity } from './same-file.js';

/** A regular file's inode and its real path: a save by rename changes the one, and a move the other. */
function keysOf(file: string | number): string[] | undefined {
  const identity = storageIdentity(file);
  if (!identity || identity.startsWith('rdev:') || typeof file === 'number' || file === '-') return undefined;
  try {
    return [identity, realpathSync(file)];
  } catch {
    return undefined;
  }
}

/** Finds which of many inputs an output may be, without asking the system about each of them every time. */
export class InputIndex {
  private readonly byKey = new Map<string, Set<string>>();
  /** What was no regular file when it was added, and so is always looked at again. */
  private readonly others = new Set<string>();

  constructor(private readonly locations: readonly string[]) {
    for (const location of locations) this.add(location);
  }

  /** Call it again for an input that may have been made or replaced. */
  add(location: string): void {
    const keys = keysOf(location);
    if (keys) this.others.delete(location);
    else this.others.add(location);
    for (const key of keys ?? [])
      this.byKey.set(key, (this.byKey.get(key) ?? new Set<string>()).add(location));
  }

  candidatesFor(output: string | number): readonly string[] {
    const keys = keysOf(output);
    if (!keys) return this.locations;
    return [...this.others, ...keys.flatMap((key) => [...(this.byKey.get(key) ?? [])])];
  }
}
