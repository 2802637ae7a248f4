import { Box } from 'ink';
import { Fragment, useContext, type ReactElement } from 'react';
import { shownWidth } from '../cells/line.js';
import type { FieldLook } from '../widgets/dialog-look.js';
import { Choice } from './choice.js';
import { PlacesContext } from './context.js';
import { Label } from './label.js';
import { TextBox } from './text-box.js';
import { Toggle } from './toggle.js';

/** What a field of no fixed width starts from, before it takes its share of the row. */
const LEAST_FLEXIBLE_WIDTH = 4;

function Control({ field, rowWidth }: { field: FieldLook; rowWidth: number }): ReactElement {
  const { name, control, hasFocus } = field;
  if (control.kind === 'choice') return <Choice text={control.text} hasFocus={hasFocus} />;
  if (control.kind === 'toggle')
    return <Toggle text={control.text} isOn={control.isOn} hasFocus={hasFocus} />;
  return <TextBox name={name} look={control} hasFocus={hasFocus} mostWidth={rowWidth} />;
}

function inRows(fields: readonly FieldLook[], width: number): FieldLook[][] {
  const rows: FieldLook[][] = [];
  for (const field of fields) {
    const last = rows.at(-1);
    if (field.inline && last && width >= 24 * last.length + 10) last.push(field);
    else rows.push([field]);
  }
  return rows;
}

/** A form. The first labels of its rows make a column. */
export function Fields({ fields, width }: { fields: readonly FieldLook[]; width: number }): ReactElement {
  const places = useContext(PlacesContext);
  const rows = inRows(fields, width);
  const labelColumn = Math.min(Math.max(0, ...rows.map(([first]) => shownWidth(first!.label))), width >> 1);
  const labelled = (field: FieldLook, index: number): ReactElement => {
    const labelWidth = index === 0 ? labelColumn : shownWidth(field.label);
    return (
      <Fragment key={field.name}>
        <Box
          width={labelWidth}
          flexShrink={index === 0 ? 0 : 1}
          marginLeft={index === 0 ? 0 : 2}
          marginRight={Math.min(1, labelWidth)}
        >
          <Label line={{ text: field.label, style: field.hasFocus ? 'key' : undefined }} />
        </Box>
        <Box
          ref={places.ref(field.name)}
          width={field.width ?? LEAST_FLEXIBLE_WIDTH}
          flexGrow={field.width === undefined ? 1 : 0}
        >
          <Control field={field} rowWidth={width} />
        </Box>
      </Fragment>
    );
  };
  return (
    <Box ref={places.ref('fields')} flexDirection="column" flexShrink={0}>
      {rows.map((row) => (
        <Box key={row[0]!.name} height={1} flexShrink={0}>
          {row.map(labelled)}
        </Box>
      ))}
    </Box>
  );
}
