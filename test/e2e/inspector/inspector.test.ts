import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { VALUE_TYPES } from '../../../source/engine/base/values/value-types.js';
import { hex, scratchFile } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const WIDE = { columns: 120, rows: 40 };
const sample = () => scratchFile(hex('2c010000 00ca9a3b 28732ac11ff8d211ba4b00a0c93ec93b'));

test('the panel stands beside the bytes, shows every type, and follows the caret', async () => {
  const terminal = await startEditor([sample()], WIDE);
  terminal.press(ctrl('d'));
  await terminal.shows(/^ 00000010 .* i8 +44$/m);
  for (const { label } of VALUE_TYPES) await terminal.shows(` ${label} `);
  terminal.press(KEYS.right.repeat(4));
  await terminal.shows(/time32_t +2001-09-09T01:46:40Z/);
  terminal.press(KEYS.right.repeat(4));
  await terminal.shows('C12A7328-F81F-11D2-BA4B-00A0C93EC93B');
  terminal.press(ctrl('d'));
  await terminal.hides('Inspector');
});

test('on a narrow terminal it stands under the bytes, and its last rows can be reached', async () => {
  const terminal = await startEditor([sample(), '--goto', '8']);
  terminal.press(ctrl('d'));
  await terminal.shows(/^ u8 +40 /m);
  terminal.press('w', KEYS.end);
  await terminal.shows('C12A7328-F81F-11D2-BA4B-00A0C93EC93B');
  terminal.resize(10, 10);
  terminal.press(KEYS.home, KEYS.pageDown, KEYS.home);
  terminal.resize(80, 24);
  await terminal.shows(/^ u8 +40 /m);
});

test('a chosen row highlights its bytes, and is edited in the chosen byte order and base', async () => {
  const path = sample();
  const terminal = await startEditor([path], WIDE);
  terminal.press(ctrl('d'), 'w', KEYS.down, KEYS.down, 'b', 'x');
  await terminal.shows(/u16 +0x2C01/);
  const isMarked = (byte: number) => !terminal.cell(11 + 3 * byte, 2).isBgDefault();
  await terminal.until(() => expect([isMarked(1), isMarked(2)]).toEqual([true, false]));
  terminal.press(KEYS.enter, '70000', KEYS.enter);
  await terminal.shows('70000 does not fit u16');
  terminal.press(ctrl('u'), '0xbeef');
  await terminal.shows('Bytes BE EF');
  terminal.press(KEYS.enter, ctrl('s'), ctrl('q'));
  await terminal.exited();
  expect(readFileSync(path).subarray(0, 4)).toEqual(hex('beef0000'));
});

test('a read-only file is not edited from the panel', async () => {
  const terminal = await startEditor([sample(), '--read-only'], WIDE);
  terminal.press(command('inspector'), 'w', KEYS.enter);
  await terminal.shows('is open read-only');
});
