import { HexinkError, NegativeAnswer } from '../../engine/base/errors.js';
import { max, min } from '../../engine/base/range.js';
import { counted, formatOffset } from '../../engine/base/text/format.js';
import { Rope } from '../../engine/document/rope.js';
import { selectionOf } from '../../engine/document/selection.js';
import { typeNameOf } from '../../engine/templates/describe.js';
import { encodeValue, type ValueGrammar } from '../../engine/templates/encode-value.js';
import type { Field } from '../../engine/templates/model/field.js';
import { isLink, linkTarget } from '../../engine/templates/link.js';
import { leafAfter, leafBefore } from '../../engine/templates/locate.js';
import { pathOf } from '../../engine/templates/path-of.js';
import { findFieldInAny } from '../../engine/templates/path.js';
import { readField } from '../../engine/templates/read-field.js';
import type { Context } from '../core/command.js';
import type { Editor } from '../core/editor.js';
import { parseData } from '../core/grammar/data.js';
import { parseDecimal, parseInteger } from '../core/grammar/number.js';
import { applicationsFor, fieldAtCaret } from './applying.js';
import { bitFieldsAt, chooseBitField, stepWithinByte } from './bit-fields.js';
import { followedLinksOf } from './state.js';

const GRAMMAR: ValueGrammar = { parseInteger, parseDecimal, parseBytes: (text) => parseData(text).bytes() };

/**
 * The field at a path, from the latest template that has it, or else another that recognises the file. With no
 * path it is the one under the caret.
 */
async function fieldFor(context: Context, path: string | undefined): Promise<Field> {
  const applications = await applicationsFor(context);
  if (path === undefined) {
    const [, field] = (await fieldAtCaret(context, applications)) ?? [];
    if (field) return field;
    throw new NegativeAnswer('there is no field at the caret');
  }
  const others = applications.flatMap((application) => application.otherTrees());
  return findFieldInAny([...applications.map(({ tree }) => tree), ...others], path, context.job);
}

export async function getField(context: Context, path: string | undefined, raw: boolean): Promise<void> {
  const { editor, document, job } = context;
  const field = await fieldFor(context, path);
  const { tree, name } = field;
  const [{ text, value, meaning, truncated }, size] = await tree.evaluate(
    job,
    () => [readField(field, raw), field.size] as const,
  );
  const offset = document.addresses.toAddress(tree.offsetOf(field));
  const type = typeNameOf(field);
  const data = {
    path: pathOf(field),
    name,
    type,
    offset,
    size,
    value,
    meaning,
    truncated: truncated || undefined,
  };
  editor.answer(value === undefined && text === '' ? `${type}, ${counted(size, 'byte')}` : text, data);
}

/** The bytes that store a typed value. Call it inside `tree.attempt`, since it may need bytes not yet read. */
export function bytesForField({ settings }: Editor, field: Field, text: string): Uint8Array {
  return encodeValue(field, text, GRAMMAR, { ...settings, littleEndian: field.littleEndian, hex: false });
}

/** Makes a field hold the typed value, as one edit. The size of the document never changes. */
export async function writeField(
  { editor, document, job }: Omit<Context, 'view'>,
  field: Field,
  text: string,
): Promise<void> {
  const { tree } = field;
  const bytes = await tree.evaluate(job, () => bytesForField(editor, field, text));
  document.overwrite(tree.offsetOf(field), Rope.of(Uint8Array.from(bytes)));
}

export async function setField(context: Context, path: string, text: string): Promise<void> {
  await writeField(context, await fieldFor(context, path), text);
}

export async function selectField(context: Context, path: string | undefined): Promise<void> {
  const { view, job } = context;
  const field = await fieldFor(context, path);
  const range = await field.tree.evaluate(job, () => field.tree.rangeOf(field));
  view.jumpTo(range.start);
  view.select(selectionOf(range));
  const application = (await applicationsFor(context)).find(({ tree }) => tree === field.tree);
  if (application) await field.tree.evaluate(job, () => chooseBitField(view, application, field));
}

export async function stepToField(context: Context, direction: 'next' | 'previous'): Promise<void> {
  const { view, job } = context;
  const isForward = direction === 'next';
  const [neighbourOf, nearer] = isForward ? [leafAfter, min] : [leafBefore, max];
  const applications = await applicationsFor(context);
  const starts: bigint[] = [];
  for (const application of applications) {
    const { tree } = application;
    if (await tree.evaluate(job, () => stepWithinByte(view, application, isForward))) return;
    const offset = Math.max(-1, Math.min(Number(view.caret - tree.origin), tree.size));
    const leaf = await tree.evaluate(job, () => neighbourOf(tree, offset));
    if (leaf) starts.push(tree.offsetOf(leaf));
  }
  if (starts.length === 0) throw new NegativeAnswer(`there is no ${direction} field`);
  view.moveTo(starts.reduce(nearer));
  for (const application of applications.toReversed()) {
    await application.tree.evaluate(job, () => {
      const field = bitFieldsAt(application, view.caret).at(isForward ? 0 : -1);
      if (field) chooseBitField(view, application, field);
    });
  }
}

export async function followLink(
  { view, document, job }: Omit<Context, 'editor'>,
  field: Field,
): Promise<void> {
  const { tree } = field;
  if (!isLink(field)) throw new HexinkError(`${pathOf(field)} is not a link`);
  const target = await tree.evaluate(job, () => linkTarget(field));
  const { start, end } = document.bounds;
  if (target < start || target > end) {
    const place =
      target < start
        ? 'before the start'
        : `past the end, to ${formatOffset(document.addresses.toAddress(target))}`;
    throw new HexinkError(`${pathOf(field)} points ${place}`);
  }
  followedLinksOf(view).record(tree.offsetOf(field));
  view.jumpTo(target);
}

export async function followField(context: Context, path: string | undefined): Promise<void> {
  await followLink(context, await fieldFor(context, path));
}

export function returnToLink({ view }: Context): void {
  if (!followedLinksOf(view).has('back')) throw new HexinkError('no link has been followed');
  view.jumpTo(followedLinksOf(view).go('back', view.caret));
}
