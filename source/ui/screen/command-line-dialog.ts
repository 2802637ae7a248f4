import { completeCommandLine } from '../../commands/core/completion.js';
import { usageOf } from '../../commands/core/parameters.js';
import { wrap, type Line } from '../core/cells/line.js';
import type { Ui } from '../core/ui.js';
import { candidateLines } from '../core/widgets/candidates.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { TextField } from '../core/widgets/text-field.js';
/** Vi's short commands. */
const SHORT_FORMS: Readonly<Record<string, string>> = {
  w: 'save',
  'w!': 'save --force',
  wa: 'save-all',
  q: 'quit',
  qa: 'quit',
  'q!': 'quit --force',
  'qa!': 'quit --force',
  wq: 'save-quit',
  x: 'save-quit',
  e: 'open',
};

/** A line that starts with a digit is a place to go to. */
function expand(line: string): string {
  const [, first = '', rest = ''] = /^\s*(\S*)(.*)$/s.exec(line)!;
  if (/^[\d+-]/.test(first)) return `goto ${first}${rest}`;
  return (Object.hasOwn(SHORT_FORMS, first) ? SHORT_FORMS[first] : first) + rest;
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
  const preview = (width: number): Line[] => {
    const command = commands.find(expand(field.value).split(/\s/)[0]!);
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
    actions: [{ label: 'Run', hidden: true, run: () => ui.run(expand(field.value)) }],
  };
}
