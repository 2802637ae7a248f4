import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { COMMANDS } from '../../source/commands/all-commands.js';
import { Editor } from '../../source/commands/core/editor.js';
import { openDocument } from '../../source/commands/storage/open-document.js';
import { rangeAt } from '../../source/engine/base/range.js';
import { bookmarksOf } from '../../source/engine/bookmarks/state.js';
import { FOLDER, hexink, median, timeRatio, type Suite } from '../harness.js';
import { MIB, randomFile } from '../inputs.js';
import { PtyRun } from '../pty.js';

const COUNT = 100_000;
/** One on every second row, so that twenty are on screen. */
const SPACING = 32;

const MEASURES = [
  ['Scrolling by a line', '', '\x1b[B'],
  ['Scrolling by a page', '', '\x1b[6~'],
  ['Inserting a byte', ':goto 0\r:insert-mode on\r', 'a5'],
] as const;

async function storeBookmarks(path: string, state: string): Promise<void> {
  process.env.XDG_STATE_HOME = state;
  const editor = new Editor(COMMANDS, {
    answer: () => undefined,
    notify: (message) => console.error(message),
  });
  const { document } = await openDocument(editor, path);
  bookmarksOf(document).add(
    Array.from({ length: COUNT }, (_, index) => ({
      spans: [rangeAt(BigInt(index * SPACING), 4)],
      description: `record ${index}`,
    })),
  );
  await document.close();
}

/** The editor in the middle of the bookmarks, with the caret on the last row so that Down scrolls. */
async function startEditor(path: string, state: string, wanted: RegExp): Promise<PtyRun> {
  const run = new PtyRun(hexink(path, '-e', `goto ${(COUNT / 2) * SPACING}`), { XDG_STATE_HOME: state });
  await run.arrivalOf(wanted);
  run.send('\x1b[B'.repeat(40));
  await run.quiet(500);
  return run;
}

export const suite: Suite = {
  title: 'Bookmarks',
  needs: [],
  async run(report) {
    const path = randomFile(4 * MIB);
    const folder = join(FOLDER, 'bookmark-state');
    rmSync(folder, { recursive: true, force: true });
    await storeBookmarks(path, join(folder, 'many'));
    const runs = [
      await startEditor(path, join(folder, 'many'), /bookmark: record/),
      await startEditor(path, join(folder, 'none'), /Offset/),
    ];
    for (const [measure, setUp, keys] of MEASURES) {
      const times = runs.map((): number[] => []);
      for (const run of runs) {
        run.send(setUp);
        await run.quiet(300);
      }
      for (let press = 0; press < 150; press++) {
        for (const [index, run] of runs.entries()) times[index]!.push((await run.timed(keys)).ms);
      }
      report(
        timeRatio(`${measure} with 100,000 bookmarks`, median(times[0]!), 'with none', median(times[1]!), 2),
      );
    }
    for (const run of runs) await run.end();
    rmSync(folder, { recursive: true });
  },
};
