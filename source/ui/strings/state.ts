import { documentState } from '../../engine/document/owned-state.js';
import { STRING_ENCODINGS, type StringEncoding } from '../../engine/strings/encodings.js';
import { ChoiceField } from '../core/widgets/fields.js';
import { integerReading } from '../core/widgets/readings.js';
import { TextField } from '../core/widgets/text-field.js';

/** Shorter than the default of the `strings` command, since the filter here can hide the noise. */
const FIRST_LENGTH = 4;

export interface Form {
  readonly filter: TextField;
  readonly length: TextField;
  readonly encoding: ChoiceField<StringEncoding>;
  cursor: number;
}

/** The strings dialog as it was left. Each document has its own. */
export const formOf = documentState<Form>(() => ({
  filter: new TextField({ label: 'Filter', placeholder: 'any text' }),
  length: new TextField({
    label: 'At least',
    value: String(FIRST_LENGTH),
    width: 4,
    reading: (text) => `at least ${integerReading(text)} characters`,
    inline: true,
  }),
  encoding: new ChoiceField({ label: 'Encoding', choices: STRING_ENCODINGS, inline: true }),
  cursor: 0,
}));
