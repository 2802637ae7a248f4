import { onTestFinished } from 'vitest';
import type { Editor } from '../../source/commands/core/editor.js';
import { FEATURES } from '../../source/ui/all-features.js';
import { Cells, WIDE_TAIL } from '../../source/ui/core/cells/canvas.js';
import { styleOf } from '../../source/ui/core/cells/style.js';
import { layout, paintRegions } from '../../source/ui/core/layout/layout.js';
import { Ui } from '../../source/ui/core/ui.js';
import { SILENT_SURFACE } from './silent-surface.js';

/** Gives an editor a screen in this process, with every feature and no dialog. */
export function screenFor(editor: Editor, width = 80, height = 24) {
  const ui = new Ui(editor, { ...SILENT_SURFACE, hasColor: true }, FEATURES);
  onTestFinished(async () => void (await Promise.all(editor.documents.map((open) => open.close()))));
  function draw() {
    const frame = layout(ui, { width, height });
    const cells = new Cells(width, height);
    paintRegions(cells, frame.regions, ui);
    const lines = Array.from({ length: height }, (_, y) =>
      String.fromCodePoint(
        ...cells.codes.subarray(y * width, (y + 1) * width).filter((code) => code !== WIDE_TAIL),
      ),
    );
    const style = (x: number, y: number) => styleOf(cells.styles[y * width + x]);
    return { ...frame, lines, text: lines.join('\n'), style };
  }
  return { ui, draw };
}
