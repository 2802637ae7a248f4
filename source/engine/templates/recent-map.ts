/** A map that keeps the last `capacity` entries set, and at most as many again. */
export class RecentMap<Key, Item> {
  private young = new Map<Key, Item>();
  private old = new Map<Key, Item>();

  constructor(readonly capacity: number) {}

  get(key: Key): Item | undefined {
    return this.young.get(key) ?? this.old.get(key);
  }

  set(key: Key, item: Item): void {
    if (this.young.size >= this.capacity) [this.old, this.young] = [this.young, new Map<Key, Item>()];
    this.young.set(key, item);
  }

  delete(key: Key): void {
    this.young.delete(key);
    this.old.delete(key);
  }
}
