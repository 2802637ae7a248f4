import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { COMMANDS } from '../../source/commands/all-commands.js';
import { CommandTable } from '../../source/commands/core/command-table.js';
import { Editor } from '../../source/commands/core/editor.js';
import { SILENT } from '../../source/commands/core/frontend.js';
import { openDocument } from '../../source/commands/storage/open-document.js';
import { FEATURES } from '../../source/ui/all-features.js';
import { Cells } from '../../source/ui/core/cells/canvas.js';
import { Decoder } from '../../source/ui/core/input/decoder.js';
import { Dispatcher } from '../../source/ui/core/input/dispatcher.js';
import { layout, paintRegions } from '../../source/ui/core/layout/layout.js';
import { InkLayer } from '../../source/ui/core/terminal/ink-layer.js';
import { Ui } from '../../source/ui/core/ui.js';
import { hex, scratchFile, scratchFolder, seededBytes } from '../support/scratch.js';
import { seeds } from '../support/seeds.js';
import { ctrl, KEYS, pasted } from '../support/terminal.js';
import { SILENT_SURFACE } from '../support/silent-surface.js';

/** Those that write or open files, start programs, or end a document's history. */
const LEFT_OUT =
  /^(save|open|close|quit|reload|suspend|print|export|write-sel|insert-file|annotat|patch|compare|bookmark-(ex|im)port|template-load)/;
const SAFE = COMMANDS.all.filter(({ name }) => !LEFT_OUT.test(name));

const PNG = Buffer.concat([
  hex('89504e470d0a1a0a 0000000d49484452 00000001000000010800000000 3a7e9b55 00000100 49444154'),
  deflateSync(seededBytes(400)),
]);
const PRESSES = [
  ...Object.values(KEYS).flatMap((key) => [key, key]),
  ...Array(6).fill(KEYS.enter),
  ...Array(6).fill(KEYS.esc),
  ...[...'abdefgklnoprtuvxyz'].map(ctrl),
  ...Array.from({ length: 95 }, (_, index) => String.fromCharCode(32 + index)),
  ...'0123456789abcdef世é',
  '\x1b[1;4B',
  '\x1b[1;5F',
  pasted('de ad'),
];

test.each(seeds(4))(
  'random keys, clicks and resizes never crash, and undo gives the bytes back (seed %d)',
  async (seed) => {
    const noise = seededBytes(40_000, seed);
    let used = 0;
    const below = (limit: number) => noise.readUInt16LE((used += 2)) % limit;
    const folder = scratchFolder();
    const originals = [PNG, Buffer.concat([PNG.subarray(0, 90), seededBytes(seed % 700), PNG.subarray(120)])];
    const paths = originals.map((bytes, index) => scratchFile(bytes, `file${index}`, folder));

    const editor = new Editor(new CommandTable(SAFE), SILENT);
    const nothing = () => undefined;
    const ui = new Ui(editor, SILENT_SURFACE, FEATURES);
    for (const path of paths) await openDocument(editor, path);
    onTestFinished(
      async () => void (await Promise.all(editor.documents.map((document) => document.close()))),
    );
    for (const feature of ui.features) feature.start?.(ui);
    let size = { width: 80, height: 24 };
    const ink = new InkLayer(ui, () => size);
    onTestFinished(() => ink.dispose());
    const dispatcher = new Dispatcher(
      ui,
      () => size,
      nothing,
      () => ink,
    );
    const decoder = new Decoder((events) => dispatcher.feed(events));

    const trail: string[] = [];
    for (let step = 0; step < 1200; step++) {
      const kind = below(40);
      let keys = PRESSES[below(PRESSES.length)];
      if (kind === 0)
        size = below(2)
          ? { width: 1 + below(200), height: 1 + below(60) }
          : { width: 1 + below(20), height: 1 + below(10) };
      if (kind <= 2)
        keys = `\x1b[<${[0, 0, 32, 40, 64, 65, 2][below(7)]};${1 + below(size.width)};${1 + below(size.height)}M`;
      else if (kind <= 6) keys = `${KEYS.esc}${ctrl('p')}${SAFE[below(SAFE.length)].name}\r`;
      trail.push(keys);
      decoder.feed(Buffer.from(keys));
      for (let turn = 0; turn === 0 || editor.busy; turn++) {
        await new Promise((resolve) => (turn === 0 ? setImmediate(resolve) : setTimeout(resolve, 1)));
        if (turn > 200) editor.cancelJobs();
      }

      const picture = ink.draw();
      const frame = layout(ui, size);
      const cells = new Cells(size.width, size.height);
      paintRegions(cells, [...frame.regions, ...(picture?.regions ?? [])], ui);
      const said = JSON.stringify([ui.message, ui.dialog?.error, ui.dialog?.preview(80)]);
      expect(said, JSON.stringify(trail.slice(-12))).not.toContain('internal error');
    }

    editor.cancelJobs();
    for (const [index, original] of originals.entries()) {
      await editor.run(`tab ${index + 1}`);
      await editor.run('read-only off');
      while (editor.view.document.history.canUndo) await editor.run('undo');
      expect(Buffer.from(await editor.view.document.content.bytes())).toEqual(original);
      expect(readFileSync(paths[index])).toEqual(original);
    }
  },
);
