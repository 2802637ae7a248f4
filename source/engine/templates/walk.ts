import type { Field } from './model/field.js';

export type Step = boolean | 'leave' | 'stop';

interface Visitor {
  /** Says whether to go through the field's children, or to leave its parent. If it is suspended it is called again. */
  enter(field: Field): Step;
  /** For each field that `enter` went into. It must not evaluate anything. */
  leave?(field: Field): void;
}

/** A depth-first walk beneath `top`. The function that it gives goes on from where it was suspended. */
export function walker(top: Field, visitor: Visitor): () => void {
  let parent: Field | undefined = top;
  let index = 0;
  return () => {
    while (parent) {
      top.tree.suspendIfOverdue();
      const field: Field | undefined = parent.child(index);
      const step: Step | undefined = field && visitor.enter(field);
      if (step === false) {
        index++;
      } else if (step === true) {
        parent = field;
        index = 0;
      } else if (step === 'stop' || parent === top) {
        parent = undefined;
      } else {
        visitor.leave?.(parent);
        index = parent.place.index + 1;
        parent = parent.parent;
      }
    }
  };
}
