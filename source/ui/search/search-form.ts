import { parseRange, scopeOf } from '../../commands/core/grammar/offset.js';
import { quoteWord } from '../../commands/core/grammar/words.js';
import { lastHitOf } from '../../commands/search/state.js';
import {
  readPattern,
  readReplacement,
  surroundingsOf,
  type Surroundings,
} from '../../commands/search/typed-patterns.js';
import { lengthOf } from '../../engine/base/range.js';
import { numberType } from '../../engine/base/values/number-types.js';
import { typeNamed } from '../../engine/base/values/type-names.js';
import { VALUE_TYPES } from '../../engine/base/values/value-types.js';
import { selectionSize } from '../../engine/document/selection.js';
import { radixOf } from '../core/panes/numbers.js';
import type { Ui } from '../core/ui.js';
import { ChoiceField, ToggleField, type Field } from '../core/widgets/fields.js';
import { integerReading, rangeReading } from '../core/widgets/readings.js';
import { TextField } from '../core/widgets/text-field.js';
import { describeReading } from './search-preview.js';

const MODES = {
  either: { title: 'hex or text', example: 'text, hex as de ad ?? e?, or a number as u32:1000' },
  page: { title: 'text', example: "in the text pane's code page; also \\n \\t \\xNN" },
  text: { title: 'UTF-8', example: 'text; also \\n \\t \\xNN' },
  utf16le: { title: 'UTF-16LE', example: 'text; also \\n \\t' },
  utf16be: { title: 'UTF-16BE', example: 'text; also \\n \\t' },
  number: { title: 'number', example: '4096, 0x1000, or a range: 10..=20' },
  filetime: { title: 'FILETIME', example: '2024-01-31T12:00:00Z, or a range: A..B' },
  regex: { title: 'regex', example: 'over raw bytes: PK\\x03\\x04.{26}' },
  hex: { title: 'only hex', example: 'de ad ?? e?' },
};

type Mode = keyof typeof MODES;

/** The fields of the search and replace dialogs, and the command line that they stand for. */
export class SearchForm {
  readonly mode = new ChoiceField<Mode>({
    label: 'As',
    choices: Object.entries(MODES).map(([mode, { title }]) => [mode as Mode, title]),
  });
  readonly pattern = new TextField({
    label: 'Find',
    reading: (typed) => describeReading(this.patternText, typed, this.surroundings),
    history: () => this.ui.history('search'),
    placeholder: () =>
      this.isNumber() && !numberType(this.type.value)
        ? typeNamed(this.type.value).type.example
        : MODES[this.mode.value].example,
  });
  readonly data = new TextField({
    label: 'With',
    history: () => this.ui.history('replace'),
    placeholder: 'read as Find is; empty removes',
    reading: (typed) => describeReading(this.dataText, typed, this.surroundings),
  });
  readonly overwrite = new ToggleField({ label: 'Keep the size', inline: true });
  private readonly isNumber = (): boolean => this.mode.value === 'number';
  private readonly hasCase = (): boolean => !this.isNumber() && this.mode.value !== 'filetime';
  readonly type = new ChoiceField({
    label: 'Type',
    choices: VALUE_TYPES.filter(({ kind }) => kind !== 'character').map(({ name }) => name),
    value: 'u32',
    inline: true,
    visible: this.isNumber,
  });
  readonly order = new ChoiceField({
    label: 'Order',
    choices: [
      ['le', 'little-endian'],
      ['be', 'big-endian'],
    ],
    inline: true,
    visible: this.isNumber,
  });
  readonly ignoreCase = new ToggleField({ label: 'Ignore case', inline: true, visible: this.hasCase });
  readonly wildcard = new TextField({
    label: 'Wildcard',
    width: 5,
    placeholder: 'none',
    inline: true,
    visible: () => this.hasCase() && this.mode.value !== 'regex',
  });
  readonly backward = new ToggleField({ label: 'Backward' });
  readonly invert = new ToggleField({ label: 'Invert', inline: true });
  readonly selection = new ToggleField({
    label: 'Selection only',
    inline: true,
    visible: () => this.hasOwnSelection,
  });
  readonly range = new TextField({
    label: 'Range',
    placeholder: 'all; or A..B, A:LENGTH',
    reading: (text) => rangeReading(this.ui)(text),
    visible: () => !(this.selection.value && this.hasOwnSelection),
  });
  readonly step = new TextField({
    label: 'Step',
    width: 7,
    placeholder: '1',
    reading: integerReading,
    inline: true,
  });
  readonly limit = new TextField({
    label: 'List up to',
    width: 9,
    placeholder: '10000',
    reading: integerReading,
    inline: true,
  });

  constructor(private readonly ui: Ui) {}

  /** What both dialogs have under their main fields. */
  get options(): Field[] {
    const { mode, type, order, ignoreCase, wildcard, backward, invert, selection, range, step } = this;
    return [mode, type, order, ignoreCase, wildcard, backward, invert, selection, range, step];
  }

  /** In the grammar of commands. */
  get patternText(): string {
    const { value } = this.pattern;
    return this.mode.value === 'either' ? readPattern(value, this.surroundings) : this.prefix + value;
  }

  get dataText(): string {
    const { value } = this.data;
    if (this.mode.value === 'either') return readReplacement(value, this.pattern.value, this.surroundings);
    if (this.mode.value === 'regex') return readReplacement(value, this.patternText, this.surroundings);
    return value && this.prefix + value;
  }

  /** The pattern and the flags, as the words of a command. */
  get words(): string {
    const flags: [name: string, field: Field][] = [
      ['ignore-case', this.ignoreCase],
      ['wildcard', this.wildcard],
      ['backward', this.backward],
      ['invert', this.invert],
      ['selection', this.selection],
      ['range', this.range],
      ['step', this.step],
    ];
    const given = flags.filter(([, { value, options }]) => value && (options.visible?.() ?? true));
    const spell = ([name, field]: [string, Field]): string => {
      if (!(field instanceof TextField)) return `--${name}`;
      return `--${name}=${quoteWord(field === this.range ? this.addressRange() : field.value)}`;
    };
    return [quoteWord(this.patternText), ...given.map(spell)].join(' ');
  }

  private get prefix(): string {
    const mode = this.mode.value;
    if (mode === 'page') return this.surroundings.textPrefix;
    return mode === 'number' ? `${this.type.value}${this.order.value}:` : `${mode}:`;
  }

  private get surroundings(): Surroundings {
    return surroundingsOf(this.ui.editor);
  }

  /** A selection that is merely the last hit is not worth searching in. */
  private get hasOwnSelection(): boolean {
    const { view } = this.ui.editor;
    const { hit } = lastHitOf(view);
    return (
      view.selection !== undefined &&
      !(hit?.start === view.caret && lengthOf(hit) === selectionSize(view.selection))
    );
  }

  /** Bare digits are read in the base in which offsets are shown, which commands know nothing of. */
  private addressRange(): string {
    const { view } = this.ui.editor;
    const { addresses } = view.document;
    const { start, end } = parseRange(this.range.value, radixOf(this.ui))(scopeOf(view));
    const first = addresses.toAddress(start);
    return `${first}..${end > start ? addresses.toAddress(end - 1n) + 1n : first}`;
  }
}
