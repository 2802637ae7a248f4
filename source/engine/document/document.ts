import { Emitter, type Unsubscribe } from '../base/emitter.js';
import { HexinkError } from '../base/errors.js';
import { MAX_SIZE, min, type Range } from '../base/range.js';
import type { SubjectStates } from '../base/subject-state.js';
import { formatOffset } from '../base/text/format.js';
import type { Store } from '../storage/stores/store.js';
import { addressesFrom, type AddressMap } from './byte-source.js';
import { Splice, type Change } from './change.js';
import { chunkCache } from './chunk-cache.js';
import { History } from './history.js';
import { Rope } from './rope.js';
import { snapshotOf } from './snapshot.js';

export type DocumentEvent =
  /** A redo carries the same `change` object as the edit did. */
  | { readonly kind: 'edit' | 'redo'; readonly change: Change }
  | { readonly kind: 'undo'; readonly change: Change; readonly undoes: Change }
  /** `grown`: more of a stream arrived. `reloaded`: any byte may differ, and the history has ended. */
  | { readonly kind: 'grown' | 'saved' | 'reloaded' | 'closed' };

/** The bytes of a store with the edits made to them, and the history of those edits. */
export class Document {
  readonly events = new Emitter<DocumentEvent>();
  /** What the subjects keep here, through `documentState`. */
  readonly states: SubjectStates = new Map();
  content: Rope;
  history = new History();
  /** The user's own lock. The store may forbid edits too. */
  readOnly = false;
  /** Why hexink set `readOnly` itself, if it did. */
  lockReason: string | undefined;
  /** `--range`: the only part that is shown and can be changed. */
  window: Range | undefined;
  /** While it is set, it is told of each edit that would change the size, and may throw to stop it. */
  checkResize: ((change: Change) => void) | undefined;
  /** Asked just before each edit. If it gives a group, the edit joins that one's undo step. */
  openGroup: ((change: Change) => object | undefined) | undefined;
  /** `--base`. It is set by `setBase`. */
  base: bigint | undefined;
  /** How much of the store's source is in `content`. A stream's source keeps growing. */
  private arrived = 0n;
  private stopFollowing: Unsubscribe | undefined;

  constructor(public store: Store) {
    this.content = this.attachStore(store);
  }

  get name(): string {
    return this.store.name;
  }

  get size(): bigint {
    return this.content.size;
  }

  /** The offsets that commands may touch. Its end is what `end` means. */
  get bounds(): Range {
    const { window, size } = this;
    return window ? { start: min(window.start, size), end: min(window.end, size) } : { start: 0n, end: size };
  }

  get addresses(): AddressMap {
    return this.base === undefined ? (this.store.addresses ?? addressesFrom(0n)) : addressesFrom(this.base);
  }

  get modified(): boolean {
    return !this.history.isAtSavedState;
  }

  /** Why no edit can be made, if that is so. */
  get readOnlyReason(): string | undefined {
    const lock = this.readOnly ? (this.lockReason ?? `${this.name} is open read-only`) : undefined;
    return this.store.readOnlyReason ?? lock;
  }

  /** Why nothing can be inserted or removed, if that is so. */
  get fixedSizeReason(): string | undefined {
    return this.window ? 'the size is fixed under --range' : this.store.fixedSizeReason;
  }

  /** `--base`, which overrides the store's own addresses. */
  setBase(base: bigint | undefined): void {
    if (base && base + this.size > MAX_SIZE)
      throw new HexinkError('with this base the addresses would pass 2^64');
    this.base = base;
  }

  /** Writes over what is there, and grows the document at its end. */
  overwrite(offset: bigint, data: Rope, group?: object): void {
    this.splice(offset, min(data.size, this.size - offset), data, group);
  }

  splice(offset: bigint, removed: bigint, inserted: Rope, group?: object): void {
    this.apply(new Splice(offset, removed, inserted.size), inserted, group);
  }

  /**
   * The one way to edit: puts `inserted` in place of what `change` removes, or throws and changes nothing.
   * Edits made one after another with the same `group` are one undo step.
   */
  apply(change: Change, inserted: Rope, group?: object): void {
    this.checkEdit(change);
    if (change.removed === 0n && change.inserted === 0n) return;
    const before = snapshotOf(this.content.slice(change.offset, change.offset + change.removed));
    const after = snapshotOf(inserted);
    this.history.record({ change, before, after }, this.openGroup?.(change) ?? group);
    this.replace(after, { kind: 'edit', change });
  }

  /** Takes back one step, and returns the offset where it began; undefined if there is none. */
  undo(): bigint | undefined {
    this.checkWritable();
    const edits = this.history.undo();
    for (const { change, before } of edits.toReversed()) {
      this.replace(before, { kind: 'undo', change: change.inverse(), undoes: change });
    }
    return edits[0]?.change.offset;
  }

  redo(): bigint | undefined {
    this.checkWritable();
    const edits = this.history.redo();
    for (const { change, after } of edits) this.replace(after, { kind: 'redo', change });
    return edits[0]?.change.offset;
  }

  /** Call once `store` holds exactly the content. The history stays. */
  markSaved(store: Store = this.store): void {
    const { source } = store;
    if (source.slow && source.size === this.size) chunkCache.inherit(source, this.content);
    this.content = this.attachStore(store);
    this.history.markSaved();
    this.events.emit({ kind: 'saved' });
  }

  /** Starts again from what `store` holds, dropping the edits and the history. */
  reload(store: Store = this.store): void {
    this.content = this.attachStore(store);
    this.history = new History();
    this.events.emit({ kind: 'reloaded' });
  }

  async close(): Promise<void> {
    this.stopFollowing?.();
    this.events.emit({ kind: 'closed' });
    this.states.clear();
    await this.store.close?.();
  }

  checkWritable(): void {
    const reason = this.readOnlyReason;
    if (reason) throw new HexinkError(reason);
  }

  private checkEdit(change: Change): void {
    this.checkWritable();
    const { offset, removed, inserted } = change;
    const { bounds, fixedSizeReason } = this;
    if (fixedSizeReason && removed !== inserted) throw new HexinkError(fixedSizeReason);
    if (offset < bounds.start || removed < 0n || offset + removed > bounds.end) {
      const end = formatOffset(this.addresses.toAddress(bounds.end));
      throw new HexinkError(
        `the edit passes the end (${end})${fixedSizeReason ? `: ${fixedSizeReason}` : ''}`,
      );
    }
    if (this.size - removed + inserted > MAX_SIZE) throw new HexinkError('the size would pass 2^64 bytes');
    this.store.checkEdit?.(change);
    if (removed !== inserted) this.checkResize?.(change);
  }

  private replace(inserted: Rope, event: DocumentEvent & { change: Change }): void {
    this.content = this.content.splice(event.change.offset, event.change.removed, inserted);
    this.events.emit(event);
  }

  private attachStore(store: Store): Rope {
    this.stopFollowing?.();
    this.store = store;
    this.arrived = store.source.size;
    this.stopFollowing = store.grown?.subscribe(() => {
      this.content = this.content.concat(Rope.over(store.source, this.arrived));
      this.arrived = store.source.size;
      this.events.emit({ kind: 'grown' });
    });
    return Rope.over(store.source);
  }
}
