import { Box } from 'ink';
import { useContext, type ReactElement } from 'react';
import type { DialogLook } from '../widgets/dialog-look.js';
import { Buttons } from './buttons.js';
import { PlacesContext } from './context.js';
import { Fields } from './fields.js';
import { Frame } from './frame.js';
import { Lines } from './lines.js';
import { Scroller } from './scroller.js';
import { useMeasured } from './use-measured.js';

const LEAST_TABLE_ROWS = 3;
/** In more rows than this, a long table leaves the tab bar in sight. */
const ROOMY_ROWS = 16;

type Part = 'text' | 'gap' | 'preview' | 'table';

/**
 * The heights of the parts that give way on a low screen. Each has its least, and then they take what they
 * want in turn. `flexShrink` has no such order, and Yoga shrinks nothing where all parts reach their least.
 */
function shareRows(
  { text, error, buttons, previewRows, table }: DialogLook,
  rows: number,
): Record<Part, number> {
  const least = {
    text: Math.min(1, text.length),
    gap: 0,
    preview: Math.min(1, previewRows),
    table: table ? LEAST_TABLE_ROWS : 0,
  };
  let spare = Math.max(0, rows - least.text - least.preview - least.table);
  const take = (part: Part, wanted: number): number => {
    const more = Math.max(0, Math.min(spare, wanted - least[part]));
    spare -= more;
    return least[part] + more;
  };
  return {
    text: take('text', text.length),
    gap: take('gap', error.length === 0 && buttons.length > 0 ? 1 : 0),
    preview: take('preview', previewRows),
    table: take('table', table?.rows ?? 0),
  };
}

/** Every dialog, in the room that it may use. From the top: text, fields, preview, table, failure, buttons. */
export function DialogBox({ look }: { look: DialogLook }): ReactElement {
  const places = useContext(PlacesContext);
  const { room, width, fields, table, error, buttons } = look;
  const focus = table?.hasFocus ? 'table' : [...fields, ...buttons].find(({ hasFocus }) => hasFocus)?.name;
  const controlRows = useMeasured(0, () => places.rectOf('fields').height + places.rectOf('buttons').height);
  const margin = table && room.height > ROOMY_ROWS ? 1 : 0;
  const rows = shareRows(look, room.height - margin - (look.hasBorder ? 2 : 0) - controlRows - error.length);
  const body = (
    <Scroller focus={focus}>
      <Lines lines={look.text} rows={rows.text} />
      <Fields fields={fields} width={look.innerWidth} />
      <Lines lines={look.preview} rows={rows.preview} />
      <Box ref={places.ref('table')} height={rows.table} flexShrink={0} />
      <Lines lines={error} rows={error.length + rows.gap} />
      <Buttons buttons={buttons} />
    </Scroller>
  );
  return (
    <Box
      ref={places.ref('room')}
      {...room}
      flexShrink={0}
      flexDirection="column"
      justifyContent={look.isCentred ? 'center' : 'flex-end'}
      paddingLeft={(room.width - width) >> 1}
    >
      <Box ref={places.ref('dialog')} flexDirection="column" width={width}>
        {look.hasBorder ? (
          <Frame title={look.title} width={width}>
            {body}
          </Frame>
        ) : (
          body
        )}
      </Box>
    </Box>
  );
}
