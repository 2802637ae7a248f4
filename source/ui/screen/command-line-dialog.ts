import { completeCommandLine } from '../../commands/core/completion.js';
import { usageOf } from '../../commands/core/parameters.js';
import { wrap, type Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import { candidateLines } from '../core/widgets/candidates.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { TextField } from '../core/widgets/text-field.js';
import { expandShortForm } from './short-forms.js';

export function commandLineDialog(ui: Ui, start: string = ''): DialogSpec {
  const { commands } = ui.editor;
  const field = new TextField({
    label: ':',
    value: start,
    continues: true,
    history: ui.history('command-line'),
    complete: (text) => completeCommandLine(text, commands),
  });
  const preview = (width: number): Line[] => {
    const command = commands.find(expandShortForm(field.value)[0]!.split(/\s/)[0]!);
    const candidates = candidateLines(field, width, /\s|\/(?=.)/);
    if (!command) return candidates;
    const usage = wrap(usageOf(command.name, command.parameters ?? {}), width).slice(0, 2);
    const help: Line[] = [...usage.map((text) => ({ text, style: 'accent' as const })), command.summary];
    return field.value.includes(' ') || field.candidates.length > 1 ? [...help, ...candidates] : help;
  };
  return {
    title: 'Command',
    width: Infinity,
    placement: 'bottom',
    fields: [field],
    preview,
    previewRows: 3,
    actions: [{ label: 'Run', hidden: true, run: () => ui.run(...expandShortForm(field.value)) }],
  };
}
