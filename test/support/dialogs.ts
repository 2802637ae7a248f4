import { expect, onTestFinished } from 'vitest';
import { Cells, WIDE_TAIL } from '../../source/ui/core/cells/canvas.js';
import { Decoder } from '../../source/ui/core/input/decoder.js';
import { Dispatcher } from '../../source/ui/core/input/dispatcher.js';
import { paintRegions } from '../../source/ui/core/layout/layout.js';
import { InkLayer } from '../../source/ui/core/terminal/ink-layer.js';
import { Ui } from '../../source/ui/core/ui.js';
import type { DialogSpec } from '../../source/ui/core/widgets/dialog.js';
import { editorOn } from './editor.js';
import { SILENT_SURFACE } from './silent-surface.js';

const nothing = () => undefined;

/** A dialog in this process, with the real decoder, dispatcher and Ink. `loaded` holds Ink back. */
export async function openDialog(spec: DialogSpec, size = { width: 80, height: 24 }, loaded?: Promise<void>) {
  const { editor } = await editorOn(new Uint8Array(16));
  const ui = new Ui(editor, SILENT_SURFACE, []);
  const ink = new InkLayer(ui, () => size);
  onTestFinished(() => ink.dispose());
  let loading = loaded?.then(() => ((loading = undefined), ink));
  const dispatcher = new Dispatcher(
    ui,
    () => size,
    nothing,
    () => loading ?? ink,
  );
  const decoder = new Decoder((events) => dispatcher.feed(events));
  ui.open(spec);
  return {
    ui,
    /** All in one packet. */
    press: (...keys: string[]) => decoder.feed(Buffer.from(keys.join(''))),
    draw() {
      const picture = ink.draw()!;
      const cells = new Cells(size.width, size.height);
      paintRegions(cells, picture.regions, ui);
      expect(ui.message).toBeUndefined();
      const textOf = (from: number, to: number) =>
        String.fromCodePoint(...cells.codes.subarray(from, to).filter((code) => code !== WIDE_TAIL));
      const { cursor } = picture;
      return {
        lines: Array.from({ length: size.height }, (_, y) => textOf(y * size.width, (y + 1) * size.width)),
        cursor,
        beforeCursor: cursor && textOf(cursor.y * size.width, cursor.y * size.width + cursor.x),
      };
    },
  };
}
