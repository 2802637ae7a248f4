import { quoteWord } from '../../commands/core/grammar/words.js';
import { namesFile } from '../../commands/core/value-kinds.js';
import { HexinkError } from '../../engine/base/errors.js';
import { codePage } from '../../engine/base/text/code-page.js';
import { formatBytes } from '../../engine/base/text/format.js';
import { NUMBER_TYPES, numberType, type NumberType } from '../../engine/base/values/number-types.js';
import { takesKey, takesValue, type OperationName } from '../../engine/modify/operation.js';
import { ChoiceField, ToggleField, type Field } from '../core/widgets/fields.js';
import { integerReading } from '../core/widgets/readings.js';
import { TextField } from '../core/widgets/text-field.js';
import { dataReading, operandReading, readOperand, type Operand } from './operand.js';

/** All that the dialog can do, each with a few words on what that is. */
export const MEANINGS = {
  assign: 'set each element to the value',
  add: 'add the value to each element',
  sub: 'subtract the value from each element',
  mul: 'multiply each element by the value',
  div: 'divide each element by the value',
  floor: 'raise what is below the value',
  ceil: 'lower what is above the value',
  or: 'set the bits of the value',
  xor: 'flip the bits of the value',
  'xor key': 'xor with a key that repeats',
  and: 'keep only the bits of the value',
  not: 'flip every bit',
  shl: 'shift left',
  shr: 'shift right; a signed type keeps its sign',
  rotl: 'rotate left',
  rotr: 'rotate right',
  swap: 'reverse the bytes of each element',
  bitrev: 'reverse the bits of each element',
  'fill zeros': 'set every byte to zero',
  'fill pattern': 'repeat the data',
  'fill text': 'repeat the text, in the code page',
  'fill random': 'random bytes from MT19937',
  'fill random-fast': 'random bytes from a faster generator',
} as const satisfies Record<OperationName, string> & Record<string, string>;

export type Choice = keyof typeof MEANINGS;

export const CHOICES = Object.keys(MEANINGS) as Choice[];

export const isFill = (choice: Choice): boolean => choice.startsWith('fill ');

const isOperation = (choice: Choice): choice is OperationName => !choice.includes(' ');

/** The fields of the Modify dialog, and the command line that they come to. */
export class ModifyForm {
  readonly choice = new ChoiceField<Choice>({
    label: 'Operation',
    choices: CHOICES,
  });
  private readonly value = new TextField({
    label: 'Value',
    placeholder: () =>
      takesKey(this.choice.value as OperationName) && !this.isWide
        ? 'a number: 10, 5a, 0x20; or a key: de ad, text:abc'
        : 'a number: 10, 5a, 0x20, -7, 1.5',
    reading: () => operandReading(this.operand, this.numberType),
    visible: () => isOperation(this.choice.value) && takesValue(this.choice.value),
  });
  private readonly data = new TextField({
    label: 'Data',
    placeholder: 'hex, as ff; also text:abc, u32be:7, file:PATH',
    reading: () => dataReading(this.dataText),
    visible: () => this.isOneOf('xor key', 'fill pattern'),
  });
  private readonly text = new TextField({ label: 'Text', visible: () => this.isOneOf('fill text') });
  private readonly seed = new TextField({
    label: 'Seed',
    placeholder: 'a fresh one',
    reading: integerReading,
    visible: () => this.isOneOf('fill random', 'fill random-fast'),
  });
  private readonly type = new ChoiceField({
    label: 'Type',
    choices: NUMBER_TYPES.map(({ name }) => name),
    visible: () => isOperation(this.choice.value),
  });
  private readonly order = new ChoiceField({
    label: 'Byte order',
    inline: true,
    choices: [
      ['le', 'little-endian'],
      ['be', 'big-endian'],
    ],
    visible: () => isOperation(this.choice.value) && this.isWide,
  });
  private readonly whole = new ToggleField({
    label: 'Whole repeats only',
    visible: () => this.isOneOf('fill pattern', 'fill text'),
  });
  readonly fields: readonly Field[] = [
    this.choice,
    this.value,
    this.data,
    this.text,
    this.seed,
    this.type,
    this.order,
    this.whole,
  ];

  /** The choice that was last carried out. */
  applied: Choice | undefined;

  constructor(private readonly first: Choice) {
    this.choice.value = first;
  }

  /** The field that the choice cannot do without, if it has one. */
  get needed(): TextField | undefined {
    return [this.value, this.data, this.text].find((field) => field.options.visible!());
  }

  /**
   * Whether the dialog may reopen like this. It may not where `ff` and Enter would do something unforeseen: on a
   * choice that was only looked at, that takes nothing typed, or that is not what the dialog's key stands for.
   */
  get isWorthKeeping(): boolean {
    const { value } = this.choice;
    if (value === this.first) return true;
    return value === this.applied && this.needed !== undefined && !isFill(value) && !isFill(this.first);
  }

  get meaning(): string {
    return MEANINGS[this.choice.value];
  }

  /** The field that has yet to be filled in, if there is one. */
  get missing(): TextField | undefined {
    return this.needed?.value === '' ? this.needed : undefined;
  }

  /** True if the data is a file, which should not be opened at every key of its name. */
  get namesFile(): boolean {
    const { needed } = this;
    return needed !== undefined && needed !== this.text && namesFile(needed.value.trimStart());
  }

  commandLine(codePageName: string, freshSeed: bigint): string {
    if (this.missing) throw new HexinkError(`the ${this.missing.label.toLowerCase()} is empty`);
    const choice = this.choice.value;
    const data = quoteWord(this.dataText);
    const whole = this.whole.value ? ' --whole' : '';
    switch (choice) {
      case 'xor key':
        return `op xor --key ${data}`;
      case 'fill zeros':
        return 'fill 00';
      case 'fill pattern':
        return `fill ${data}${whole}`;
      case 'fill text':
        return `fill ${formatBytes(codePage(codePageName).encode(this.text.value), '')}${whole}`;
      case 'fill random':
      case 'fill random-fast':
        return `${choice} --seed ${quoteWord(this.seed.value.trim() || String(freshSeed))}`;
      default: {
        const operand = takesValue(choice) ? this.operand : undefined;
        if (operand?.isKey) return `op ${choice} --key ${quoteWord(operand.text)}`;
        const value = operand ? ` ${quoteWord(operand.text)}` : '';
        return `op ${choice}${value} --type ${this.type.value}${this.isWide ? this.order.value : ''}`;
      }
    }
  }

  private get operand(): Operand {
    return readOperand(this.value.value, this.choice.value as OperationName, this.numberType);
  }

  private get dataText(): string {
    return this.data.value.trim() === '0' ? '00' : this.data.value.trimStart();
  }

  private get numberType(): NumberType {
    return numberType(this.type.value)!;
  }

  private get isWide(): boolean {
    return this.numberType.size > 1;
  }

  private isOneOf(...choices: Choice[]): boolean {
    return choices.includes(this.choice.value);
  }
}
