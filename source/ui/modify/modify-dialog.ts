import { QuestionError } from '../../commands/core/question-error.js';
import { operationOf, type FillArguments, type OperationArguments } from '../../commands/modify/commands.js';
import { describeTail, fillOf, freshSeed } from '../../commands/modify/modifying.js';
import { HexinkError } from '../../engine/base/errors.js';
import { lengthOf, min } from '../../engine/base/range.js';
import { counted, formatBytes, formatSize } from '../../engine/base/text/format.js';
import { formatFloat } from '../../engine/base/values/floats.js';
import { decodeNumber, type NumberType } from '../../engine/base/values/number-types.js';
import { selectionOf, selectionSize, spansOf, type Selection } from '../../engine/document/selection.js';
import { elementwise, planModification, type Modification } from '../../engine/modify/modification.js';
import type { Line, Span } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { CHOICES, ModifyForm, type Choice } from './modify-form.js';

const SAMPLE_BYTES = 16n;
const LABEL_WIDTH = 10;

const FIRST_CHOICES = { operation: 'xor', fill: 'fill pattern' } as const;

type Kind = keyof typeof FIRST_CHOICES;

const newForms = (): Partial<Record<Kind, ModifyForm>> => ({});

const labelled = (label: string, ...spans: Span[]): Span[] => [
  { text: label.padEnd(LABEL_WIDTH), style: 'muted' },
  ...spans,
];

function readLine({ editor }: Ui, line: string): { modification: Modification; type?: NumberType } {
  const { command, args } = editor.commands.parse(line)!;
  if (command.name === 'fill') return { modification: fillOf(args as FillArguments) };
  const operation = operationOf(args as OperationArguments);
  return { modification: elementwise(operation), type: args.key ? undefined : operation.type };
}

function hexSpans({ editor }: Ui, bytes: Uint8Array, before: Uint8Array): Span[] {
  return Array.from(bytes, (byte, index): Span => {
    const digits = `${formatBytes(Uint8Array.of(byte))} `;
    const text = editor.settings.case === 'upper' ? digits.toUpperCase() : digits;
    return byte === before[index] ? text : { text, style: 'changed' };
  });
}

function firstElement(type: NumberType, bytes: Uint8Array): string {
  const value = decodeNumber(type, bytes);
  return type.kind === 'float' ? formatFloat(Number(value), type.format) : String(value);
}

/** The start of the first span as it is, and as it would be after the command line, if there is one. */
function beforeAndAfter(ui: Ui, selection: Selection, line: string | undefined): Line[] {
  const { content } = ui.editor.view.document;
  const [span] = spansOf(selection);
  const length = lengthOf(span!);
  const { modification, type } = line === undefined ? {} : readLine(ui, line);
  const wholeElements = SAMPLE_BYTES - (SAMPLE_BYTES % BigInt(type?.size ?? 1));
  const { bytes: before, states } = content.peek(span!.start, Number(min(length, wholeElements)));
  const now = labelled(
    'Before',
    ...(states ? ['these bytes cannot be shown'] : hexSpans(ui, before, before)),
  );
  if (!modification || states) return [now];

  const after = before.slice();
  const changed = length - (length % BigInt(modification.step));
  if (changed > 0n) modification.transform.apply(after.subarray(0, Number(changed)), 0n, changed);
  const lines: Line[] = [now, labelled('After', ...hexSpans(ui, after, before))];
  if (type && changed > 0n) {
    lines.push(labelled('First', `${firstElement(type, before)} → ${firstElement(type, after)}`));
  }
  const { leftOut } = planModification(content, selection, modification);
  if (leftOut > 0n) lines.push({ text: describeTail(leftOut, modification), style: 'warning' });
  return lines;
}

/** Every choice at a glance, since the field itself shows only one. */
function choiceLines(chosen: string, width: number): Line[] {
  const lines: Span[][] = [];
  let used = Infinity;
  for (const choice of CHOICES) {
    const name = choice.replace(/^fill /, '').replace(' ', '-');
    const heading = choice === 'fill zeros' ? 'Fills' : choice === CHOICES[0] ? 'Choices' : undefined;
    if (heading || used + name.length >= width) {
      lines.push(labelled(heading ?? ''));
      used = LABEL_WIDTH;
    }
    lines.at(-1)?.push({ text: name, style: choice === chosen ? 'key' : 'muted' }, ' ');
    used += name.length + 1;
  }
  return lines;
}

export function modifyDialog(ui: Ui, kind: Kind): DialogSpec {
  const { view, settings } = ui.editor;
  const { document } = view;
  const forms = ui.keptForm(newForms);
  const form = forms[kind]?.isWorthKeeping
    ? forms[kind]
    : (forms[kind] = new ModifyForm(FIRST_CHOICES[kind]));
  const selection = view.selection ?? selectionOf(document.bounds);
  if (!selection) throw new HexinkError('there are no bytes to modify');
  const size = selectionSize(selection);
  // Drawn once, so that what is applied is what the preview showed.
  const seed = freshSeed();
  const commandLine = (): string => form.commandLine(settings.codepage, seed);

  const apply = (): unknown => {
    const line = commandLine();
    form.applied = form.choice.value;
    if (view.selection) return ui.run(line);
    ui.editor.commands.parse(line);
    const commands = ['select-all', line, `goto ${document.addresses.toAddress(view.caret)}`];
    throw new QuestionError('nothing is selected', {
      title: 'Apply to everything',
      message: `Nothing is selected. Apply ${form.choice.value} to everything (${formatSize(size)})?`,
      choices: [
        { label: 'No', commands: [] },
        { label: 'Yes', commands },
      ],
    });
  };

  return {
    title: () =>
      `Modify ${view.selection ? counted(size, 'selected byte') : 'everything'}: ${form.choice.value}`,
    placement: 'under',
    fields: form.fields,
    hints: () => (ui.dialog?.focus === form.needed ? [['up', 'Operation']] : []),
    startOn(start) {
      const [choice, typed] = start.split('=');
      form.choice.value = choice as Choice;
      if (typed) form.needed!.value = typed;
      return form.needed ?? form.choice;
    },
    previewRows: 9,
    preview: (width) => [
      ...choiceLines(form.choice.value, width),
      '',
      labelled('Effect', form.meaning),
      ...beforeAndAfter(ui, selection, form.missing || form.namesFile ? undefined : commandLine()),
    ],
    actions: [{ label: 'Apply', run: apply }],
  };
}
