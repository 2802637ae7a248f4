// Painting never waits for a parse. These return what a tree knows now, and ask for a new frame once it knows more.
import { leafAtCaret } from '../../commands/templates/bit-fields.js';
import { chosenFieldOf, templatesOf } from '../../commands/templates/state.js';
import { NegativeAnswer } from '../../engine/base/errors.js';
import { LatestResult } from '../../engine/base/memoize.js';
import type { View } from '../../engine/document/view.js';
import { type Application } from '../../engine/templates/applied.js';
import { describeField, type Description } from '../../engine/templates/describe.js';
import type { Field } from '../../engine/templates/model/field.js';
import { Suspended } from '../../engine/templates/interruptions.js';

import { appliedTemplates } from '../../engine/templates/state.js';
import type { FieldTree } from '../../engine/templates/tree.js';
import type { Ui } from '../core/ui.js';
import { templatesOnScreen } from './state.js';

/** A field, and the application whose tree it is from. */
export interface AppliedField {
  readonly application: Application;
  readonly field: Field;
}

const awaited = new WeakSet<Promise<unknown>>();

/** Undefined if the answer takes longer than a frame may, or meets a limit. */
export function withoutWaiting<T>(tree: FieldTree, ui: Ui, question: () => T): T | undefined {
  const screen = templatesOnScreen(ui);
  let answer: T | Suspended;
  try {
    answer = tree.attempt(question, screen.isFrameTimeSpent);
  } catch (error) {
    if (error instanceof NegativeAnswer) return undefined;
    throw error;
  }
  if (!(answer instanceof Suspended)) return answer;
  const { until } = answer;
  if (until && !awaited.has(until)) {
    awaited.add(until);
    void until.then(() => ui.refresh());
  } else if (!until && !screen.isFrameTimeSpent) {
    screen.isFrameTimeSpent = true;
    setImmediate(() => {
      screen.isFrameTimeSpent = false;
      ui.refresh();
    });
  }
  return undefined;
}

const latestLeaf = new LatestResult<{ field: Field | undefined }>();

/** From the latest template that has one there. Null if none has; undefined if that is not known yet. */
export function fieldUnderCaret(view: View, ui: Ui): AppliedField | null | undefined {
  for (const application of appliedTemplates(view.document).all.toReversed()) {
    const { tree } = application;
    const found = latestLeaf.of(tree, [view.caret, chosenFieldOf(view).chosen], () =>
      withoutWaiting(tree, ui, () => ({ field: leafAtCaret(view, application) })),
    );
    if (!found) return undefined;
    if (found.field) return { application, field: found.field };
  }
  return null;
}

const described = new WeakMap<Field, { settings: object; radix: unknown; description: Description }>();

/** In the user's style. A checksum shows at once, and is judged when its sum is ready. */
export function shownDescription(field: Field, ui: Ui): Description {
  const { settings } = ui.editor;
  const { radix } = templatesOf(ui.editor);
  const known = described.get(field);
  if (known?.settings === settings && known.radix === radix) return known.description;
  const options = { style: { ...settings, littleEndian: true, hex: false }, radix };
  const description = withoutWaiting(field.tree, ui, () => describeField(field, options));
  // An array's text changes once its length is known.
  if (description && field.shape !== 'array') described.set(field, { settings, radix, description });
  return (
    description ??
    withoutWaiting(field.tree, ui, () => describeField(field, { ...options, trusting: true })) ?? {
      text: '…',
    }
  );
}
