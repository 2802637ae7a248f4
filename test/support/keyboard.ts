import { onTestFinished } from 'vitest';
import { FEATURES } from '../../source/ui/all-features.js';
import { Cells } from '../../source/ui/core/cells/canvas.js';
import { Decoder } from '../../source/ui/core/input/decoder.js';
import { Dispatcher } from '../../source/ui/core/input/dispatcher.js';
import { layout, paintRegions } from '../../source/ui/core/layout/layout.js';
import { InkLayer } from '../../source/ui/core/terminal/ink-layer.js';
import { Ui } from '../../source/ui/core/ui.js';
import { editorOn } from './editor.js';
import { SILENT_SURFACE } from './silent-surface.js';

/** The whole editor in this process, with the real decoder and dispatcher, after these command lines. */
export async function keyboardOn(
  content: Uint8Array | string,
  lines: string[] = [],
  size = { width: 80, height: 24 },
) {
  const session = await editorOn(content);
  const ui = new Ui(session.editor, SILENT_SURFACE, FEATURES);
  let ink: InkLayer | undefined;
  onTestFinished(() => ink?.dispose());
  const dispatcher = new Dispatcher(
    ui,
    () => size,
    () => undefined,
    () => (ink ??= new InkLayer(ui, () => size)),
  );
  const decoder = new Decoder((events) => dispatcher.feed(events), {
    utf8: true,
    isLinuxConsole: false,
    expectsKeyAfterEscape: () => ui.keymap.isModal,
  });
  await session.run(...lines);
  /** All in one packet. It does not wait for them to be handled. */
  const send = (...keys: string[]) => decoder.feed(Buffer.from(keys.join('')));
  return {
    ...session,
    ui,
    view: session.editor.view,
    send,
    async press(...keys: string[]) {
      send(...keys);
      do await new Promise((resolve) => setImmediate(resolve));
      while (dispatcher.isBusy);
    },
    draw() {
      const { regions, cursor } = layout(ui, size);
      const cells = new Cells(size.width, size.height);
      paintRegions(cells, regions, ui);
      const rows = Array.from({ length: size.height }, (_, y) =>
        String.fromCodePoint(...cells.codes.subarray(y * size.width, (y + 1) * size.width)),
      );
      return { rows, cursor, cells };
    },
  };
}
