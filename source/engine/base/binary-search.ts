/** The index of the first item that passes, or the count if none does. All that pass must follow all that fail. */
export function countBefore<T>(items: readonly T[], passes: (item: T) => boolean): number {
  return firstPassing(items.length, (index) => passes(items[index]!));
}

/** The same for the indexes below `count`: the first that passes, or else `count`. */
export function firstPassing(count: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
