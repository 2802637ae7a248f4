export interface Attached<Owner, State> {
  (owner: Owner): State;
  /** The state, if anything has asked for it yet. */
  existing(owner: Owner): State | undefined;
}

/** Gives each document, view or editor a feature's own state, made on first use and gone with its owner. */
export function attached<Owner extends object, State>(
  create: (owner: Owner) => State,
): Attached<Owner, State> {
  const states = new WeakMap<Owner, State>();
  const stateOf = (owner: Owner): State => {
    if (!states.has(owner)) states.set(owner, create(owner));
    return states.get(owner) as State;
  };
  return Object.assign(stateOf, { existing: (owner: Owner) => states.get(owner) });
}
