import type { Document } from '../../../engine/document/document.js';
import type { Rect } from '../cells/canvas.js';
import { shownWidth } from '../cells/line.js';
import { styleId } from '../cells/style.js';
import type { Region } from '../layout/region.js';
import type { Ui } from '../ui.js';

/** The file's own name, with its folder if `others` has a namesake. */
export function shortName(document: Document, others: readonly Document[] = []): string {
  const tail = ({ name }: Document, parts: number): string => name.split('/').slice(-parts).join('/');
  const hasNamesake = others.some((other) => other !== document && tail(other, 1) === tail(document, 1));
  return tail(document, hasNamesake ? 2 : 1);
}

/** With a star for unsaved edits. */
export function tabLabel(document: Document, others: readonly Document[] = []): string {
  return `${shortName(document, others)}${document.modified ? '*' : ''}`;
}

export function tabBarRegion(rect: Rect, ui: Ui): Region {
  const { editor, theme } = ui;
  const { documents } = editor;
  let x = 0;
  const tabs = documents.map((document) => {
    const text = ` ${tabLabel(document, documents)} `;
    return { document, text, start: x, end: (x += shownWidth(text) + 1) };
  });
  const active = tabs.find(({ document }) => document === editor.view.document);
  const shift = active ? Math.max(0, Math.min(active.start, active.end - rect.width)) : 0;
  return {
    name: 'tabs',
    rect,
    paint(canvas) {
      for (const tab of tabs)
        canvas.text(tab.start - shift, 0, tab.text, styleId(tab === active ? theme.activeTab : theme.tab));
    },
    handleMouse(mouse) {
      const index = tabs.findIndex(({ end }) => mouse.x + shift < end);
      return mouse.action === 'press' && index >= 0 ? ui.run(`tab ${index + 1}`) : undefined;
    },
  };
}
