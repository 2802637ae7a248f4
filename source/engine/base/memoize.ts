// Caches: dropping one costs time and changes nothing. What a user would miss is state; see subject-state.ts.

/** Computes once for each object, and keeps the result for as long as the object lives. */
export function memoize<Key extends object, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as Result;
  };
}

/** For each object, the latest result and the inputs that it came from. For work that every frame asks for. */
export class LatestResult<Result> {
  private readonly latest = new WeakMap<object, { inputs: readonly unknown[]; result: Result }>();

  /** Computes unless every input is the very one of last time. A result of undefined is not kept. */
  of<Computed extends Result | undefined>(
    key: object,
    inputs: readonly unknown[],
    compute: () => Computed,
  ): Result | Computed {
    const known = this.latest.get(key);
    if (known?.inputs.every((input, index) => input === inputs[index])) return known.result;
    const result = compute();
    if (result !== undefined) this.latest.set(key, { inputs, result });
    return result;
  }
}
