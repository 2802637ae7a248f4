import * as grammar from '../../../commands/core/grammar/number.js';
import { quoteWord } from '../../../commands/core/grammar/words.js';
import { formatBytes } from '../../../engine/base/text/format.js';
import { inCase, type Codec, type ValueStyle } from '../../../engine/base/values/codec.js';
import { showOffset } from '../panes/numbers.js';
import type { Ui } from '../ui.js';
import type { DialogSpec } from './dialog.js';
import { valueReading } from './readings.js';
import { TextField } from './text-field.js';

/** Edits the value of one type at the caret, where the bytes are `old`, and shows what it would write. */
export function valueDialog(ui: Ui, codec: Codec, old: Uint8Array, style: ValueStyle): DialogSpec {
  const { view, settings } = ui.editor;
  const reading = codec.decode(old, style);
  const shown = reading && reading.value !== null ? reading.text : undefined;
  const field = new TextField({ label: 'Value', value: shown, reading: valueReading(codec) });
  const flags = `${style.littleEndian ? '' : ' --big-endian'}${style.hex ? ' --hex' : ''}`;
  // The same text need not mean the same bytes: a NaN has a payload, and an OLE time more digits.
  const isUnchanged = (): boolean => field.value === shown;
  return {
    title: `${codec.label} at ${showOffset(view.caret, view, settings)}`,
    fields: [field],
    placement: 'under',
    previewRows: 2,
    preview() {
      if (field.value === '') return [];
      const bytes = isUnchanged()
        ? old.subarray(0, reading!.size)
        : codec.encode({ text: field.value, style, grammar, old, mayResize: view.insertMode });
      return [[{ text: 'Bytes ', style: 'muted' }, inCase(formatBytes(bytes), style)]];
    },
    actions: [
      {
        label: 'Write',
        run: () => isUnchanged() || ui.run(`inspect-set ${codec.name} ${quoteWord(field.value)}${flags}`),
      },
    ],
  };
}
