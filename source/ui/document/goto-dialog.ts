import { parseMove } from '../../commands/core/grammar/expression.js';
import { evaluate, offsetOfAddress, scopeOf } from '../../commands/core/grammar/offset.js';
import { pageNameOf, pageSizeOf } from '../../commands/core/settings.js';
import { HexinkError } from '../../engine/base/errors.js';
import { inBothBases } from '../../engine/base/text/format.js';
import type { Line } from '../core/cells/line.js';
import { radixOf } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import type { DialogSpec } from '../core/widgets/dialog.js';
import { ChoiceField } from '../core/widgets/fields.js';
import { TextField } from '../core/widgets/text-field.js';

interface Form {
  readonly target: TextField;
  readonly unit: ChoiceField<'offset' | 'page'>;
  readonly from: ChoiceField<'start' | 'end' | 'forward' | 'back'>;
  readonly place: ChoiceField;
}

/** Bare digits count pages in decimal, and bytes in the base in which offsets are shown. */
function readAmount(text: string, unit: 'offset' | 'page', ui: Ui): { amount: bigint; isRelative: boolean } {
  const { expression, isRelative } = parseMove(text, unit === 'page' ? 10 : radixOf(ui));
  return { amount: evaluate(expression, scopeOf(ui.editor.view)), isRelative };
}

function newForm(ui: Ui): Form {
  const unit = new ChoiceField({
    label: 'Unit',
    choices: [
      ['offset', 'bytes'],
      ['page', 'pages'],
    ],
  });
  const placeholder = (): string =>
    unit.value === 'offset' && radixOf(ui) === 16
      ? 'hex; also 0n100, 4K, +10, end-1'
      : 'decimal; also 0x100, 4K, +10';
  const reading = (text: string): string => {
    const { view, settings } = ui.editor;
    const amount = inBothBases(readAmount(text, unit.value, ui).amount);
    return unit.value === 'page' ? `${pageNameOf(view.document, settings)} ${amount}` : amount;
  };
  return {
    target: new TextField({ label: 'Go to', placeholder, reading, history: ui.history('goto') }),
    unit,
    from: new ChoiceField({
      label: 'From',
      inline: true,
      choices: [
        ['start', 'the start'],
        ['end', 'the end, back'],
        ['forward', 'the caret, forward'],
        ['back', 'the caret, back'],
      ],
    }),
    place: new ChoiceField({
      label: 'Place',
      choices: [['auto', 'where it falls'], 'top', 'centre', 'bottom'],
    }),
  };
}

export function goToDialog(ui: Ui): DialogSpec {
  const { view, settings } = ui.editor;
  const { document } = view;
  const { target, unit, from, place } = ui.keptForm(newForm);

  const read = (): { amount: bigint; address: bigint } => {
    const scope = scopeOf(view);
    const step = unit.value === 'page' ? pageSizeOf(document, settings) : 1n;
    if (step === 0n) throw new HexinkError('there are no pages; set a page size in the settings first');
    const { amount, isRelative } = readAmount(target.value, unit.value, ui);
    const mode = from.value === 'start' && isRelative ? 'forward' : from.value;
    if (mode === 'start' && unit.value === 'offset') return { amount, address: amount };
    const lastPage = ((scope.bounds.end + step - 1n) / step) * step;
    const origin = { start: 0n, end: lastPage, forward: view.caret, back: view.caret }[mode];
    const distance = (mode === 'end' || mode === 'back' ? -amount : amount) * step;
    return { amount, address: document.addresses.toAddress(origin) + distance };
  };

  const preview = (): Line[] => {
    if (!target.value.trim()) return [];
    const { amount, address } = read();
    offsetOfAddress(address, scopeOf(view));
    return address === amount ? [] : [[{ text: 'Goes to ', style: 'muted' }, inBothBases(address)]];
  };

  const go = (): unknown => {
    const { address } = read();
    offsetOfAddress(address, scopeOf(view));
    return ui.run(`goto ${address}${place.value === 'auto' ? '' : ` --place ${place.value}`}`);
  };

  return {
    title: 'Go to',
    fields: [target, unit, from, place],
    preview,
    previewRows: 1,
    actions: [{ label: 'Go', run: go }],
  };
}
