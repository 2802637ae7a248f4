// What the first keys typed into a dialog do, at 80x24.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { hex, scratchFile } from '../../support/scratch.js';
import { command, ctrl, KEYS, startEditor } from '../../support/terminal.js';

const { enter, esc, tab, up, down, right } = KEYS;

const onFourBytes = () => startEditor([scratchFile(hex('00 01 02 03')), '--select', 'all']);

describe('Modify', () => {
  test.each([
    ['=', 'ff', 'FF FF FF FF', 'Filled 4 bytes at 0x0 with 0xFF'],
    ['=', '0', '00 00 00 00', 'Filled 4 bytes at 0x0 with 0x00'],
    [ctrl('o'), '5a', '5A 5B 58 59', 'Applied xor 0x5A = 90 to 4 bytes'],
    [ctrl('o'), '20', '14 15 16 17', 'Applied xor 0x14 = 20 to 4 bytes'],
    [ctrl('o'), 'de ad', 'DE AC DC AE', 'Applied xor with the key DE AD to 4 bytes'],
    [ctrl('o'), 'text:AB', '41 43 43 41', 'Applied xor with the key 41 42 to 4 bytes'],
  ])('%j, %s, Enter', async (key, typed, bytes, message) => {
    const { press, shows } = await onFourBytes();
    press(key, typed, enter);
    await shows(new RegExp(`00000000  ${bytes}[^]*${message}`));
  });

  test.each([
    ['secret', 'write text:secret'],
    ['300', '0x12C = 300 does not fit u8'],
  ])('the value %s is refused, with the way out', async (typed, reason) => {
    const { press, shows } = await onFourBytes();
    press(ctrl('o'), typed, enter);
    await shows(new RegExp(`00000000  00 01 02 03[^]*${reason}`));
  });

  test('a value typed on the chooser neither steps it nor is applied', async () => {
    const { press, shows } = await onFourBytes();
    press(ctrl('o'), '1', up, 'ff', enter);
    await shows(/00000000 {2}00 01 02 03[^]*‹ xor ›[^]*"ff" is no choice of Operation/);
  });

  test('it reopens on the operation that was applied, but not on one that was only looked at', async () => {
    const { press, shows } = await onFourBytes();
    press(ctrl('o'), up, 'add', tab, '1', enter, ctrl('a'), ctrl('o'), '2', enter);
    await shows(/00000000 {2}03 04 05 06[^]*Applied add 0x2 = 2/);
    press(ctrl('a'), ctrl('o'), up, 'mul', esc, ctrl('o'), '1', enter);
    await shows(/00000000 {2}02 05 04 07[^]*Applied xor/);
  });

  test.each(['random', 'text', 'xor'])('after "%s", =, ff, Enter still fills with 0xFF', async (choice) => {
    const { press, shows } = await onFourBytes();
    press('=', up, choice, tab, '7', enter, ctrl('a'), '=', 'ff', enter);
    await shows('00000000  FF FF FF FF');
  });

  test('with nothing selected, one Enter too many changes nothing', async () => {
    const { press, shows } = await startEditor([scratchFile(hex('00 01'))]);
    press('=', 'ff', enter, enter, right);
    await shows(/00000000 {2}00 01[^]*0x1 /);
  });
});

test.each([
  ['goto-dialog', '10', '0x10 = 16'],
  ['select-dialog', '10:20', '0x20 = 32 bytes from 0x10 = 16'],
  ['modify-dialog', '20', '0x14 = 20'],
  ['fill-dialog', '20', 'the byte 0x20 = 32'],
  ['search-dialog', 'u32:1000', 'u32 0x3E8 = 1000'],
  ['strings-dialog', `${tab}12`, 'at least 0xC = 12'],
])('%s shows a number in both bases', async (name, typed, reading) => {
  const { press, shows } = await startEditor([scratchFile(Buffer.alloc(64))]);
  press(command(name), typed);
  await shows(`Read as ${reading}`);
});

describe('Find and Replace', () => {
  test('what is not hex is text, and from the text pane text comes first', async () => {
    const { press, shows } = await startEditor([scratchFile(Buffer.from('..\xca\xfecafeHello', 'latin1'))]);
    press(ctrl('f'), 'Hello');
    await shows('Read as text');
    press(enter);
    await shows('[0x8-0xC]');
    press(ctrl('f'), 'cafe', enter);
    await shows('[0x2-0x3]');
    press(tab, ctrl('f'), 'cafe', enter);
    await shows('[0x4-0x7]');
  });

  test('a 32-bit value is found and changed', async () => {
    const { press, shows } = await startEditor([scratchFile(hex('00 e8030000 00'))]);
    press(ctrl('f'), 'u32:1000', enter, ctrl('r'), enter, '70000', enter);
    await shows(/00000000 {2}00 70 11 01 00 00[^]*Replaced "u32:1000" with "u32:70000" at 0x1/);
  });

  test.each([
    ['p', 'Hi\0\0\0, Hi\0\0\0!'],
    ['a', 'Hi   , Hi   !'],
  ])('a shorter text asks once, and %s pads it', async (answer, result) => {
    const file = scratchFile('Hello, Hello!');
    const { press, shows, until } = await startEditor([file]);
    press(ctrl('r'), 'Hello', enter, 'Hi', enter);
    await shows('[ Cancel ] [ Pad with zeros ] [ Pad with spaces ]');
    press(answer);
    await shows('[0x7-0xB]');
    press(enter);
    await shows('That was the last hit');
    press(esc, ctrl('s'));
    await until(() => expect(readFileSync(file, 'latin1')).toBe(result));
  });

  test('Enter after Enter removes no hit', async () => {
    const { press, shows } = await startEditor([scratchFile('Hello!')]);
    press(ctrl('r'), 'Hello', enter, enter, enter, esc, ctrl('g'));
    await shows(/48 65 6C 6C 6F 21[^]*─ Go to/);
  });
});

describe('a list of places', () => {
  const FAR_APART = `${'\0'.repeat(0x1000)}pass=abc${'\0'.repeat(0xff8)}pass=xyz${'\0'.repeat(0x1000)}`;
  const MARKS = ['goto 0x1000', 'bookmark-add', 'goto 0x2000', 'bookmark-add', 'goto 0'];

  test.each([
    ['hits', ['find-all text:pass']],
    ['strings', ['strings-dialog']],
    ['bookmarks', [...MARKS, 'bookmark-dialog']],
  ])('%s are shown in the bytes, and Esc returns', async (_, lines) => {
    const { press, shows } = await startEditor([scratchFile(FAR_APART)]);
    press(...lines.map(command));
    await shows(/00001000 .*pass=abc[^]*╭─[^]*0x2000/);
    press(down);
    await shows(/00002000 .*pass=xyz[^]*╭─/);
    press(esc);
    await shows(/^ 00000000 [^]*^ 0x0 (?!.*selected)/m);
  });
});

describe('the palette, the menu and help', () => {
  test.each([
    ['rotl', `1${enter}`, /00000000 {2}00 02 04 06/],
    ['fill 90', enter, /00000000 {2}90 90 90 90/],
    ['md5', '', /│ 37b59afd592725f9305e484a5d7f5168/],
    ['regex', '', /‹ regex ›/],
    ['bytes per row', '', /: set width/],
  ])('choosing %s opens on it', async (word, keys, screen) => {
    const { press, shows } = await onFourBytes();
    press(ctrl('p'), word, enter, keys);
    await shows(screen);
  });

  test('the menu has words, and no names of commands', async () => {
    const { press, shows, text } = await onFourBytes();
    press(ctrl('k'));
    await shows('Save as…');
    for (const subject of ['Edit', 'Select', 'Go', 'Search', 'Structure', 'Bookmarks', 'Compare', 'Tools']) {
      expect(text()).not.toMatch(/-dialog|│ [a-z]+-[a-z]+ /);
      press(right);
      await shows(`‹ ${subject} ›`);
    }
  });

  test('help opens on movement and the keys most needed, with nothing clipped', async () => {
    const { press, shows, text } = await onFourBytes();
    press(KEYS.f1);
    await shows(/Basics +Left +Down +Up +Right +Move[^]*Ctrl\+F[^]*Ctrl\+Z[^]*Ctrl\+S[^]*Ctrl\+Q/);
    expect(text()).not.toContain('…');
  });
});
