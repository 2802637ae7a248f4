/** Makes a subject's state for one owner. */
type Create<Owner, State> = (owner: Owner) => State;

/** A document, view, editor or screen holds the state of every subject here, and so knows none of them. */
export type SubjectStates = Map<Create<never, unknown>, unknown>;

export interface StateOf<Owner, State> {
  /** The owner's state, which the first call makes. */
  (owner: Owner): State;
  /** The same if it has been made, for a reader that has no reason to make it. */
  existing(owner: Owner): State | undefined;
}

/** Subjects call this through `documentState`, `viewState`, `editorState` or `uiState`, in their `state.ts`. */
export function defineState<Owner extends { readonly states: SubjectStates }, State>(
  create: Create<Owner, State>,
): StateOf<Owner, State> {
  const existing = (owner: Owner): State | undefined => owner.states.get(create) as State | undefined;
  const stateOf = (owner: Owner): State => {
    if (!owner.states.has(create)) owner.states.set(create, create(owner));
    return existing(owner)!;
  };
  return Object.assign(stateOf, { existing });
}
