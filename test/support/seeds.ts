/** Where every property test starts. `npm run soak` finds those that import this file or fast-check. */
export const SEED = Number(process.env.HEXINK_SEED ?? 1);

/** How many times its usual number of cases each property test tries. */
export const EFFORT = Number(process.env.HEXINK_EFFORT ?? (process.env.HEXINK_QUICK ? 0.25 : 1));

/** For a property test that draws its own cases. */
export const seeds = (count: number) =>
  Array.from({ length: Math.ceil(count * EFFORT) }, (_, index) => SEED + index);
