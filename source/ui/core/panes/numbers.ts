import type { Radix } from '../../../commands/core/grammar/number.js';
import type { Settings } from '../../../commands/core/settings.js';
import type { View } from '../../../engine/document/view.js';
import type { Ui } from '../ui.js';

export { inBothBases } from '../../../engine/base/text/format.js';

/** The digits of a number in the base and case in which offsets are shown. */
export function offsetDigits(value: bigint | number, settings: Settings): string {
  const digits = value.toString(settings.offsets === 'hex' ? 16 : 10);
  return settings.case === 'upper' ? digits.toUpperCase() : digits;
}

/** An offset as the screen shows it outside the offset pane: its address, as `0x1F` or `31`. */
export function showOffset(offset: bigint, { document }: Pick<View, 'document'>, settings: Settings): string {
  return (
    (settings.offsets === 'hex' ? '0x' : '') + offsetDigits(document.addresses.toAddress(offset), settings)
  );
}

/** The base in which a dialog reads bare digits in an offset field: the one in which offsets are shown. */
export const radixOf = ({ editor }: Ui): Radix => (editor.settings.offsets === 'hex' ? 16 : 10);
