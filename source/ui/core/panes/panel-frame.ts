import type { Rect } from '../cells/canvas.js';
import { paintLine } from '../cells/line.js';
import { styleId } from '../cells/style.js';
import type { Panel } from '../feature.js';
import type { Region } from '../layout/region.js';
import type { Ui } from '../ui.js';

/** A panel under its title. A strip has no title, and the whole rectangle. */
export function panelRegion(panel: Panel, rect: Rect, ui: Ui): Region {
  const { editor, theme } = ui;
  const inset = panel.title === undefined ? 0 : 1;
  const inner = { x: inset, y: inset, width: rect.width - inset, height: rect.height - inset };
  return {
    name: `panel ${panel.name}`,
    rect,
    takesWheel: inset > 0,
    paint(canvas) {
      const focused = editor.focus === panel.name;
      if (inset) {
        canvas.part({ ...inner, y: 0, height: 1 }).fill(styleId(focused ? theme.frame : theme.muted), '─');
        const style = styleId(focused ? theme.activeTab : theme.strong);
        const end = paintLine(canvas, 2, 0, ` ${panel.title} `, theme, style);
        const hint = ` ${ui.keyFor('focus-next')} enters `;
        const x = canvas.width - hint.length - 1;
        if (!focused && panel.handleKey && x > end) canvas.text(x, 0, hint, styleId(theme.muted));
      }
      panel.paint(canvas.part(inner), focused);
    },
    handleMouse(mouse) {
      if (inset && panel.handleKey && mouse.button === 'left') editor.focus = panel.name;
      return panel.handleMouse?.({ ...mouse, x: mouse.x - inset, y: mouse.y - inset }, inner.height);
    },
  };
}
