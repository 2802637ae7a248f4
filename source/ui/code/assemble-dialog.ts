import { chosenCode } from '../../commands/code/patching.js';
import { quoteWord } from '../../commands/core/grammar/words.js';
import { lengthOf, rangeAt } from '../../engine/base/range.js';
import { counted, formatOffset } from '../../engine/base/text/format.js';
import { instructionsOver } from '../../engine/code/boundaries.js';
import { sourceText } from '../../engine/code/describe.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { TextField } from '../core/widgets/text-field.js';

/** It starts from the instruction that is there. */
export async function assembleDialog(ui: Ui): Promise<DialogSpec> {
  const { editor } = ui;
  const { view } = editor;
  const { document } = view;
  const { range, old } = await editor.perform('Reading the code', async (job) => {
    const [program, [range]] = await chosenCode({ editor, view, document, job });
    return {
      range,
      old: (await instructionsOver(program, document.content, rangeAt(range!.start, 1), job))[0]!,
    };
  });
  const field = new TextField({ label: 'Code', value: sourceText(old) });
  const room = counted(lengthOf(range!), 'byte');
  const note = view.selection ? `It must fit in ${room}.` : `More than ${room} run over what follows.`;
  return {
    title: `Assemble ${old.processor} at ${formatOffset(old.address)}`,
    placement: 'under',
    fields: [field],
    previewRows: 1,
    preview: () => [{ text: `Put ; between instructions. ${note}`, style: 'muted' }],
    actions: [{ label: 'Write', run: () => ui.run(`assemble ${quoteWord(field.value)}`) }],
  };
}
