// A frame cannot wait. These ask a tree what it knows now, and ask for another frame if there is more to come.
import { structureState } from '../../commands/templates/state.js';
import { attached } from '../../engine/base/attached.js';
import { NegativeAnswer } from '../../engine/base/errors.js';
import type { View } from '../../engine/document/view.js';
import { appliedTemplates, type Application } from '../../engine/templates/applied.js';
import { describeField, type Description } from '../../engine/templates/describe.js';
import type { Field } from '../../engine/templates/fields/field.js';
import { Suspended } from '../../engine/templates/interruptions.js';
import { leafAt } from '../../engine/templates/locate.js';
import type { FieldTree } from '../../engine/templates/tree.js';
import type { Ui } from '../core/ui.js';

/** A field, and the application whose tree it is from. */
export interface AppliedField {
  readonly application: Application;
  readonly field: Field;
}

const awaited = new WeakSet<Promise<unknown>>();
const pacing = attached<Ui, { isSpent: boolean }>(() => ({ isSpent: false }));

/** Undefined if the answer takes longer than a frame may, or meets a limit. */
export function askNow<T>(tree: FieldTree, ui: Ui, question: () => T): T | undefined {
  const pace = pacing(ui);
  let answer: T | Suspended;
  try {
    answer = tree.attempt(question, pace.isSpent);
  } catch (error) {
    if (error instanceof NegativeAnswer) return undefined;
    throw error;
  }
  if (!(answer instanceof Suspended)) return answer;
  const { until } = answer;
  if (until && !awaited.has(until)) {
    awaited.add(until);
    void until.then(() => ui.refresh());
  } else if (!until && !pace.isSpent) {
    pace.isSpent = true;
    setImmediate(() => {
      pace.isSpent = false;
      ui.refresh();
    });
  }
  return undefined;
}

const lastFound = attached<FieldTree, { caret?: bigint; field?: Field }>(() => ({}));

/** From the latest template that has one there. Null if none has; undefined if that is not known yet. */
export function fieldUnderCaret({ document, caret }: View, ui: Ui): AppliedField | null | undefined {
  for (const application of appliedTemplates(document).all.toReversed()) {
    const { tree } = application;
    const last = lastFound(tree);
    if (last.caret !== caret) {
      const found = askNow(tree, ui, () => ({ caret, field: leafAt(tree, Number(caret - tree.origin)) }));
      if (!found) return undefined;
      Object.assign(last, found);
    }
    if (last.field) return { application, field: last.field };
  }
  return null;
}

const described = new WeakMap<Field, { settings: object; radix: unknown; description: Description }>();

/** In the user's style. A checksum shows at once, and is judged when its sum is ready. */
export function shownDescription(field: Field, ui: Ui): Description {
  const { settings } = ui.editor;
  const { radix } = structureState(ui.editor);
  const known = described.get(field);
  if (known?.settings === settings && known.radix === radix) return known.description;
  const options = { style: { ...settings, littleEndian: true, hex: false }, radix };
  const description = askNow(field.tree, ui, () => describeField(field, options));
  // An array's text changes once its length is known.
  if (description && field.shape !== 'array') described.set(field, { settings, radix, description });
  return (
    description ??
    askNow(field.tree, ui, () => describeField(field, { ...options, trusting: true })) ?? { text: '…' }
  );
}
