import { Box } from 'ink';
import { useContext, type ReactElement, type ReactNode } from 'react';
import { PlacesContext } from './context.js';
import { useMeasured } from './use-measured.js';

/** A column that, where its children do not fit, scrolls until the box named `focus` is in sight. */
export function Scroller({ focus, children }: { focus?: string; children: ReactNode }): ReactElement {
  const places = useContext(PlacesContext);
  const scroll = useMeasured(0, () => {
    const { y, height } = focus ? places.rectOf(focus, 'content') : { y: 0, height: 0 };
    return Math.max(0, Math.min(y, y + height - places.rectOf('body').height));
  });
  return (
    <Box ref={places.ref('body')} flexDirection="column" overflowY="hidden">
      <Box ref={places.ref('content')} flexDirection="column" marginTop={-scroll} marginBottom={scroll}>
        {children}
      </Box>
    </Box>
  );
}
