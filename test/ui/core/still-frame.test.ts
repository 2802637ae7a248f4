import { expect, test } from 'vitest';
import { Cells } from '../../../source/ui/core/cells/canvas.js';
import { layout, paintRegions } from '../../../source/ui/core/layout/layout.js';
import { StillFrame } from '../../../source/ui/core/layout/still-frame.js';
import { keyboardOn } from '../../support/keyboard.js';
import { seededBytes } from '../../support/scratch.js';
import { seeds } from '../../support/seeds.js';

const MOVES = ['left', 'right', 'right', 'up', 'down', 'down', 'row-start', 'row-end', 'left', 'right'];
const LEAPS = [
  'screen-down',
  'file-start',
  'file-end',
  'goto end',
  'pane',
  'right --select',
  'scroll 1',
  'where',
];
const SET_UPS = [
  [],
  ['set codepage utf-8', 'write text:世界世界世界世界世界世界'],
  ['set group 4', 'byte-order little', 'base 0x1000', 'write u32:0x1004'],
  ['cells float', 'set page-size 64'],
  ['set width 40'],
  ['goto 40', 'bookmark-add here'],
  ['text-pane off'],
];

test.each(seeds(14))('following the caret paints what a new frame would (seed %d)', async (seed) => {
  const size = { width: [80, 78, 120, 50][seed % 4], height: 16 };
  const { ui, run, draw } = await keyboardOn(seededBytes(300, seed), SET_UPS[seed % SET_UPS.length], size);
  const cells = new Cells(size.width, size.height);
  let still: StillFrame | undefined;
  let followed = 0;
  for (const byte of seededBytes(200, seed)) {
    ui.message = undefined;
    await ui.guard(() => run(byte < 32 ? LEAPS[byte % LEAPS.length] : MOVES[byte % MOVES.length]));
    const before = { codes: cells.codes.slice(), styles: cells.styles.slice() };
    const frame = still?.repaint(cells, ui);
    if (frame) {
      const fresh = draw();
      expect(frame.cursor).toEqual(fresh.cursor);
      expect([cells.codes.join(), cells.styles.join()]).toEqual([
        fresh.cells.codes.join(),
        fresh.cells.styles.join(),
      ]);
      const changed = [...cells.codes.keys()].filter(
        (at) => cells.codes[at] !== before.codes[at] || cells.styles[at] !== before.styles[at],
      );
      expect(frame.changedRows).toEqual(
        expect.arrayContaining(changed.map((at) => Math.floor(at / size.width))),
      );
      followed++;
      continue;
    }
    const whole = layout(ui, size);
    cells.clear();
    paintRegions(cells, whole.regions, ui);
    still = StillFrame.of(whole, ui);
  }
  if (seed % SET_UPS.length === 0) expect(followed).toBeGreaterThan(50);
});
