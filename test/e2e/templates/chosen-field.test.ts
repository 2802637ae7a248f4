import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratchFile } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const PNG = readFileSync('test/samples/templates/png.bin');
const [F4, F6] = ['\x1bOS', '\x1b[17~'];

/** Goes to a field by the keys that the screen names. */
async function choose(name: string) {
  const path = scratchFile(PNG, 'a.png');
  const terminal = await startEditor([path]);
  const { press, shows } = terminal;
  await shows('F4 Structure');
  press(F4);
  await shows('F6 enters');
  press(F6);
  await shows('/ Find');
  press('/', name, KEYS.enter);
  await shows(`${name} = `);
  return { ...terminal, read: () => readFileSync(path) };
}

test("a PNG's width is changed, and its checksum mended, from the hints alone", async () => {
  const { press, shows, hides, read } = await choose('width');
  await shows('Enter Set');
  press(KEYS.enter, '1', KEYS.enter);
  await shows(/wrong checksum[^]*! fixes them/);
  press('!');
  await shows(/Fixed 1 checksum; \d+ (was|were) right already/);
  await hides('wrong checksum');
  press(KEYS.down);
  await shows('^S Save');
  press(ctrl('s'));
  await shows('Saved');
  const wanted = Buffer.from(PNG);
  wanted.writeUInt32BE(1, 16);
  wanted.writeUInt32BE(crc32(wanted.subarray(12, 29)), 29);
  expect(read()).toEqual(wanted);
});

test('a save says so if it leaves a checksum wrong', async () => {
  const { press, shows } = await choose('width');
  press(KEYS.enter, '1', KEYS.enter, ctrl('s'));
  await shows(/with a wrong\s+checksum;\s+!\s+fixes\s+it/);
});

test('copying and checksums act on the chosen field, even in one burst with the move to it', async () => {
  const { press, shows } = await choose('width');
  press(KEYS.down, KEYS.down, ctrl('c'));
  await shows('Copied 1 byte');
  press(KEYS.up, '#');
  await shows(new RegExp(`crc32 +${crc32(PNG.subarray(20, 24)).toString(16).padStart(8, '0')}`));
});

test('the selection ends as the keys leave the panel, so that a later key cannot edit the field', async () => {
  const { press, shows, read } = await choose('width');
  await shows('selected 4');
  press(KEYS.esc, ctrl('x'));
  await shows(/nothing/);
  press('w', KEYS.down, KEYS.esc, 'i', KEYS.delete, command('save'));
  await shows('Saved');
  expect(read()).toEqual(Buffer.concat([PNG.subarray(0, 20), PNG.subarray(21)]));
});

test('Esc and a paste in one packet write at the caret, and not over the whole field', async () => {
  const { press, shows, read } = await choose('width');
  await shows('selected 4');
  press('i', KEYS.esc, '\x1b[200~aa\x1b[201~', ctrl('s'));
  await shows('Saved');
  expect(read()).toEqual(Buffer.concat([PNG.subarray(0, 16), Buffer.of(0xaa), PNG.subarray(16)]));
});
