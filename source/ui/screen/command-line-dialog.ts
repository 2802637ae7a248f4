import type { Command } from '../../commands/core/command.js';
import { completeCommandLine } from '../../commands/core/completion.js';
import { usageOf } from '../../commands/core/parameters.js';
import type { MaybePromise } from '../../engine/base/maybe-promise.js';
import { wrap, type Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import { candidateLines } from '../core/widgets/candidates.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { readingIfInteger } from '../core/widgets/readings.js';
import { TextField } from '../core/widgets/text-field.js';
import { expandShortForm } from './short-forms.js';

const NUMBER_LABELS = ['OFFSET', 'N', 'SIZE', 'ADDRESS', 'COLUMNS', 'ROWS'];

/** How the last word is read, if it stands where the command takes a number. */
function lastNumberReading(command: Command, line: string): string | undefined {
  const words = line.trim().split(/\s+/).slice(1);
  const { label = '' } = Object.values(command.parameters ?? {})[words.length - 1]?.kind ?? {};
  const takesNumber =
    NUMBER_LABELS.includes(label) || (words.length === 2 && ['op', 'set'].includes(command.name));
  return takesNumber && !line.includes('--') ? readingIfInteger(words.at(-1)!) : undefined;
}

export function commandLineDialog(ui: Ui, start: string = ''): DialogSpec {
  const { commands } = ui.editor;
  const field = new TextField({
    label: ':',
    value: start,
    continues: true,
    history: ui.history('command-line'),
    complete: (text) => completeCommandLine(text, commands),
  });
  const { store } = ui.editor.view.document;
  const expanded = (): string[] => expandShortForm(field.value, store.save && store.name);
  const run = (): MaybePromise<void> => ui.run(...expanded());
  const preview = (width: number): Line[] => {
    const line = expanded()[0]!;
    const command = commands.find(line.split(/\s/)[0]!);
    const candidates = candidateLines(field, width, /\s|\/(?=.)/);
    if (!command) return candidates;
    const usage = wrap(usageOf(command.name, command.parameters ?? {}), width).slice(0, 2);
    const help: Line[] = [...usage.map((text) => ({ text, style: 'accent' as const })), command.summary];
    const reading = lastNumberReading(command, line);
    if (reading) return [...help.slice(0, 2), [{ text: 'Read as ', style: 'muted' }, reading]];
    return field.value.includes(' ') || field.candidates.length > 1 ? [...help, ...candidates] : help;
  };
  return {
    title: 'Command',
    width: Infinity,
    placement: 'bottom',
    fields: [field],
    preview,
    previewRows: 3,
    // In vi a line that fails is gone, and the next keys are commands.
    actions: [{ label: 'Run', hidden: true, run: ui.keymap.isModal ? () => ui.guard(run) : run }],
  };
}
