import type { Command } from '../../commands/core/command.js';
import { applicationsFor, fieldAtCaret } from '../../commands/templates/applying.js';
import { bytesForField, writeField } from '../../commands/templates/fields.js';
import { templatesOf } from '../../commands/templates/state.js';
import { HexinkError } from '../../engine/base/errors.js';
import { formatBytes } from '../../engine/base/text/format.js';
import { inCase } from '../../engine/base/values/codec.js';
import { describeField, descriptionOf, typeNameOf } from '../../engine/templates/describe.js';
import { checkSettable } from '../../engine/templates/encode-value.js';
import type { Field } from '../../engine/templates/model/field.js';
import { mayHold } from '../../engine/templates/language/spec.js';
import { pathOf } from '../../engine/templates/path-of.js';
import { followRoute, routeOf } from '../../engine/templates/path.js';
import { wrap, type Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { readingIfInteger } from '../core/widgets/readings.js';
import { TextField } from '../core/widgets/text-field.js';
import { withoutWaiting, type AppliedField } from './without-waiting.js';

/** The longest field that is typed over in a dialog. */
const LONGEST = 1024;
const PREVIEW_BYTES = 16;

/** The names that the last word could become. Flags go on after a `|`. */
function completions({ spec: { names, flags } }: Field, text: string): string[] {
  const before = flags ? (/^.*\| ?/.exec(text)?.[0] ?? '') : '';
  const start = text.slice(before.length).toLowerCase();
  const known = [...new Set((names ?? flags)?.values())];
  return known.filter((name) => name.toLowerCase().startsWith(start)).map((name) => before + name);
}

export async function fieldValueDialog({ application, field }: AppliedField, ui: Ui): Promise<DialogSpec> {
  const { editor } = ui;
  const { tree, spec } = field;
  const style = { ...editor.settings, littleEndian: true, hex: false };
  const named = spec.names ?? spec.flags;
  const current = await editor.perform('Reading the field', (job) =>
    tree.evaluate(job, () => {
      editor.view.document.checkWritable();
      checkSettable(field);
      if (field.size > LONGEST)
        throw new HexinkError(`${field.name} is too long for a dialog; type in its bytes`);
      const options = { style, radix: templatesOf(editor).radix, limit: LONGEST, trusting: true };
      const { text, meaning, value } = describeField(field, options);
      if (meaning !== undefined) return named ? meaning : String(value);
      return field.type?.kind === 'bytes' ? inCase(String(value).replace(/..\B/g, '$& '), style) : text;
    }),
  );
  const input = new TextField({
    label: 'Value',
    value: current,
    complete: named && ((text) => completions(field, text)),
    reading: field.type?.kind === 'integer' ? readingIfInteger : undefined,
  });

  const preview = (width: number): Line[] => {
    const offered = input.value === current ? completions(field, '') : input.candidates;
    const names = wrap(
      offered
        .slice(0, 60)
        .map((name) => name.replace(/^.*\| ?/, ''))
        .join('  '),
      width,
    );
    const isPartial = offered.length > 0 && input.value !== current && !offered.includes(input.value);
    const bytes =
      isPartial || input.value === ''
        ? undefined
        : withoutWaiting(tree, ui, () => bytesForField(editor, field, input.value));
    const digits = bytes ? inCase(formatBytes(bytes.subarray(0, PREVIEW_BYTES)), style) : '';
    const more = bytes && bytes.length > PREVIEW_BYTES ? ' …' : '';
    return [
      [{ text: 'Bytes ', style: 'muted' }, digits + more],
      ...names.map((text): Line => ({ text, style: 'muted' })),
    ];
  };

  // The field is found again by its route: a path could be ambiguous, and the tree may be a newer one by now.
  const command: Command = {
    ...editor.commands.get('field-set'),

    async run(context) {
      const now = application.tree;
      const target = await now.evaluate(context.job, () => followRoute(now, routeOf(field)));
      if (pathOf(target) !== pathOf(field))
        throw new HexinkError('the structure has changed; choose the field again');
      await writeField(context, target, input.value);
    },
  };
  // What is shown may not be all that the bytes hold, so a value that was left alone is not written back.
  const set = async (): Promise<void> =>
    input.value === current ? undefined : ui.run({ command, args: {} });
  const hasChecksums = mayHold(tree.template.root, 'hasChecksums');
  const remind = (): void => {
    if (hasChecksums && !spec.checksum && input.value !== current)
      ui.notify(`Set ${field.name}. Checksums were left alone: ${ui.keyFor('fix-checksums')} fixes them`);
  };

  return {
    title: pathOf(field),
    placement: 'under',
    text: [typeNameOf(field), descriptionOf(field)].filter(Boolean).join(': '),
    fields: [input],
    preview,
    previewRows: named ? 5 : 2,
    actions: [
      { label: 'Set', run: () => set().then(remind) },
      {
        label: 'Set and fix checksums',
        key: 'ctrl+f',
        visible: () => hasChecksums,
        run: () => set().then(() => ui.run('fix-checksums')),
      },
    ],
  };
}

export async function fieldAtCaretDialog(ui: Ui): Promise<DialogSpec> {
  const { editor } = ui;
  const { view } = editor;
  const found = await editor.perform('Finding the field', async (job) => {
    const context = { editor, view, document: view.document, job };
    return fieldAtCaret(context, await applicationsFor(context));
  });
  if (!found) throw new HexinkError('there is no field at the caret');
  const [application, field] = found;
  return fieldValueDialog({ application, field }, ui);
}
