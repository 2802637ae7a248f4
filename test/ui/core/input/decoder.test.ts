import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Decoder } from '../../../../source/ui/core/input/decoder.js';
import type { InputEvent, Key } from '../../../../source/ui/core/input/events.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A number among the packets is a pause of that many milliseconds. */
function decode(packets: (string | Buffer | number)[], options = { utf8: true, isLinuxConsole: false }) {
  const events: InputEvent[] = [];
  const decoder = new Decoder((batch) => events.push(...batch), options);
  for (const packet of [...packets, 5000]) {
    if (typeof packet === 'number') vi.advanceTimersByTime(packet);
    else decoder.feed(Buffer.from(packet));
  }
  return events;
}

const names = (...packets: (string | number)[]) =>
  decode(packets).map((event) => ('name' in event ? event.name : event.kind));

const SEQUENCES = Object.entries({
  '\x1b[A': 'up',
  '\x1bOD': 'left',
  '\x1b[1;6C': 'ctrl+shift+right',
  '\x1b[1;4B': 'alt+shift+down',
  '\x1bOP': 'f1',
  '\x1b[1;5P': 'ctrl+f1',
  '\x1b[1;2R': 'shift+f3',
  '\x1bO2R': 'shift+f3',
  '\x1b[11~': 'f1',
  '\x1b[24;3~': 'alt+f12',
  '\x1b[[C': 'f3',
  '\x1b[25~': 'shift+f3',
  '\x1b[1~': 'home',
  '\x1b[8~': 'end',
  '\x1b[7^': 'ctrl+home',
  '\x1b[3$': 'shift+delete',
  '\x1b[a': 'shift+up',
  '\x1bOc': 'ctrl+right',
  '\x1b\x1b[D': 'alt+left',
  '\x1b[2~': 'insert',
  '\x1b[Z': 'shift+tab',
  '\x1b[27;6;70~': 'ctrl+shift+f',
  '\x1b[104;5u': 'backspace',
  '\x1b[1099::115;5u': 'ctrl+s',
  '\x1b[23$': 'shift+f11',
  '\x1bOk': 'num_plus',
  '\x1bs': 'alt+s',
  '\x7f': 'backspace',
  '\x08': 'backspace',
  '\x13': 'ctrl+s',
  '\r': 'enter',
  N: 'shift+n',
  é: 'é',
  '\x1b[<0;5;3M': 'mouse',
  '\x1b[M !!': 'mouse',
  '\x1b[200~a\x1b[Ab\x1b[201~': 'paste',
});

test.each(SEQUENCES)('%j is %s', (sequence, name) => expect(names(sequence)).toEqual([name]));

test('any run of keys reads the same however it is cut into packets', () => {
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...SEQUENCES), { size: 'medium' }),
      fc.integer({ min: 1, max: 7 }),
      (keys, size) => {
        const bytes = Buffer.from(keys.map(([sequence]) => sequence).join(''));
        const packets = Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) => [
          bytes.subarray(index * size, (index + 1) * size),
          5,
        ]);
        expect(decode(packets.flat()).map((event) => ('name' in event ? event.name : event.kind))).toEqual(
          keys.map(([, name]) => name),
        );
      },
    ),
  );
});

test.each([
  '\x1b[99~',
  '\x1b[?1;2c',
  '\x1b[12;40R',
  '\x1b[I',
  '\x1b[?2026;2$y',
  '\x1b]11;rgb:00/00/00\x07',
  '\x1bP>|xterm\x1b\\',
  '\x1bOZ',
])('the unknown sequence %j is dropped whole', (sequence) => expect(names(`${sequence}a`)).toEqual(['a']));

test('a lone Esc acts, and a tail that comes late never types', () => {
  expect(names('\x1b', 100, 'a')).toEqual(['esc', 'a']);
  expect(names('\x1b', 500, '[D', 'a')).toEqual(['esc', 'a']);
  expect(names('\x1b', 500, '[', 200, '1;', 2000, '5D', 'a')).toEqual(['esc', 'a']);
  expect(names('\x1b', 500, 'OP')).toEqual(['esc']);
  expect(names('\x1b', 500, 'OK')).toEqual(['esc', 'shift+o', 'shift+k']);
  expect(names('\x1b', 500, '[')).toEqual(['esc', '[']);
  expect(names('\x1b\x1b')).toEqual(['esc', 'esc']);
});

test('an urgent Esc does not wait, and its tail still never types', () => {
  const events: InputEvent[] = [];
  const decoder = new Decoder((batch) => events.push(...batch));
  decoder.feed(Buffer.from('\x1b'), true);
  expect(events).toMatchObject([{ name: 'esc' }]);
  decoder.feed(Buffer.from('[D'), true);
  expect(events).toHaveLength(1);
});

test('after ESC [ there is no time-out', () => expect(names('\x1b[', 60_000, 'D')).toEqual(['left']));

test('the mouse, a paste, and the two terminals that differ', () => {
  expect(decode(['\x1b[<40;5;3M'])).toMatchObject([
    { action: 'drag', button: 'left', x: 4, y: 2, alt: true },
  ]);
  expect(decode(['\x1b\x1b[200~é\r', 100, 'x\x1b[201~'])).toMatchObject([{ name: 'esc' }, { text: 'é\rx' }]);
  expect(decode(['\x1b\t'], { utf8: true, isLinuxConsole: true })).toMatchObject([{ name: 'shift+tab' }]);
  expect(decode(['\x1b[25~'], { utf8: true, isLinuxConsole: true })).toMatchObject([{ name: 'shift+f1' }]);
  expect(decode([Buffer.of(0xe9)], { utf8: false, isLinuxConsole: false })).toMatchObject([{ text: 'é' }]);
});

const only = (sequence: string | Buffer) => {
  const events = decode([sequence]) as Key[];
  expect(events).toHaveLength(1);
  return events[0]!;
};

test.each([
  ['Ctrl+[', '\x1b[91;5u', '\x1b'],
  ['Ctrl+[ with Num Lock', '\x1b[91;133u', '\x1b'],
  ['Ctrl+[ in xterm', '\x1b[27;5;91~', '\x1b'],
  ['Ctrl+[ on a Russian layout', '\x1b[1093::91;5u', '\x1b'],
  ['Shift+Esc', '\x1b[27;2u', '\x1b'],
  ['Ctrl+H', '\x1b[104;5u', '\b'],
  ['Ctrl+H in xterm', '\x1b[27;5;104~', '\b'],
  ['Ctrl+I', '\x1b[105;5u', '\t'],
  ['Ctrl+J', '\x1b[106;5u', '\n'],
  ['Ctrl+M', '\x1b[109;5u', '\r'],
  ['Ctrl+Alt+H', '\x1b[104;7u', '\x1b\b'],
  ['Shift+Backspace', '\x1b[127;2u', '\x7f'],
  ['Ctrl+Backspace', '\x1b[127;5u', '\b'],
  ['Alt+Backspace', '\x1b[127;3u', '\x1b\x7f'],
  ['Shift+Enter', '\x1b[13;2u', '\r'],
  ['Shift+Enter in xterm', '\x1b[27;2;13~', '\r'],
  ['Ctrl+Enter', '\x1b[13;5u', '\r'],
  ['Ctrl+Tab', '\x1b[27;5;9~', '\t'],
  ['Shift+Tab', '\x1b[9;2u', '\x1b[Z'],
  ['Ctrl+Shift+Tab', '\x1b[9;6u', '\x1b[Z'],
  ['Shift+Space', '\x1b[32;2u', ' '],
  ['Ctrl+Space', '\x1b[32;5u', '\0'],
  ['Ctrl+Shift+Space', '\x1b[32;6u', '\0'],
  ['Ctrl+@', '\x1b[50:64;6u', '\0'],
  ['Ctrl+4', '\x1b[52;5u', '\x1c'],
  ['Ctrl+/', '\x1b[47;5u', '\x1f'],
  ['Ctrl+_', '\x1b[45:95;6u', '\x1f'],
  ['Ctrl+S with both locks', '\x1b[115;197u', '\x13'],
  ['Ctrl+S with Caps Lock in xterm', '\x1b[27;5;83~', '\x13'],
  ['Up with both locks', '\x1b[1;193A', '\x1b[A'],
  ['Alt+#', '\x1b[51:35;4u', '\x1b#'],
  ['Alt+# in xterm', '\x1b[27;4;35~', '\x1b#'],
  ['Alt+Shift+M', '\x1b[109:77;4u', '\x1bM'],
  ['Shift+3', '\x1b[51:35;2u', '#'],
  ['A with Caps Lock', '\x1b[97;65u', 'A'],
  ['a key with its text', '\x1b[97;;229u', 'å'],
  ['text without a key', '\x1b[0;;229u', 'å'],
  ['a repeat', '\x1b[97;1:2u', 'a'],
  ['Shift+ß', '\x1b[223;2u', 'ß'],
  ['keypad 1 with Num Lock', '\x1b[57400;129u', '1'],
  ['a keypad comma', '\x1b[57409;;44u', ','],
  ['keypad Enter with Shift', '\x1b[57414;2u', '\r'],
  ['keypad Left', '\x1b[57417u', '\x1b[D'],
  ['keypad =', '\x1bOX', '='],
  ['keypad Tab', '\x1bOI', '\t'],
  ['an 8-bit Up', Buffer.of(0x9b, 0x41), '\x1b[A'],
  ['an 8-bit F1 in UTF-8', '\u008fP', '\x1bOP'],
])('%s is what a plain terminal sends', (_label, sequence, plain) => {
  const [{ name, text }, wanted] = [only(sequence), only(plain)];
  expect([name, text]).toEqual([wanted.name, wanted.text]);
});

test.each([
  ['Russian', '\x1b[1081::113;5u', 'ctrl+q'],
  ['Russian with Shift', '\x1b[1099:1067:115;6u', 'ctrl+shift+s'],
  ['Russian with no base key', '\x1b[1099;5u', 'ctrl+s'],
  ['Russian in xterm', '\x1b[27;5;1081~', 'ctrl+q'],
  ['Russian after ESC', '\x1bь', 'alt+m'],
  ['Russian capital after ESC', '\x1bЬ', 'alt+shift+m'],
  ['Serbian, by its base key', '\x1b[1089::115;5u', 'ctrl+s'],
  ['Ukrainian with no base key', '\x1b[1110;5u', 'ctrl+s'],
  ['Greek with no base key', '\x1b[963;5u', 'ctrl+s'],
  ['Greek Q', '\x1b[59::113;5u', 'ctrl+q'],
  ['Hebrew with no base key', '\x1b[1491;5u', 'ctrl+s'],
  ['Hebrew Q', '\x1b[47::113;5u', 'ctrl+q'],
  ['Arabic with no base key', '\x1b[1587;5u', 'ctrl+s'],
  ['Thai with no base key', '\x1b[3607;3u', 'alt+m'],
  ['Korean with no base key', '\x1b[12596;5u', 'ctrl+s'],
  ['Georgian', '\x1b[4321::115;5u', 'ctrl+s'],
  ['Georgian with no base key', '\x1b[4321;5u', 'ctrl+ს'],
  ['Dvorak', '\x1b[111::115;5u', 'ctrl+o'],
  ['Dvorak at Q', '\x1b[39::113;5u', "ctrl+'"],
  ['Dvorak at Z', '\x1b[59::122;5u', 'ctrl+;'],
  ['AZERTY', '\x1b[97::113;5u', 'ctrl+a'],
  ['German', '\x1b[252::91;5u', 'ctrl+ü'],
  ['US plus', '\x1b[61:43;6u', 'ctrl+plus'],
  ['keypad plus', '\x1b[57413;5u', 'ctrl+num_plus'],
])('a chord on a layout: %s', (_label, sequence, name) => {
  expect(only(sequence).name).toBe(name);
  expect(only(sequence).text).toBeUndefined();
});

test('a letter of another alphabet still types itself, and a key keeps the name that it can be bound by', () => {
  expect(only('\x1b[1099::115u').text).toBe('ы');
  expect(only('\x1bь').afterEscape?.text).toBe('ь');
  expect(
    ['\x1b[104;5u', '\x1b[13;2u', '\x1b[1099::115;5u', '\x1b[115;5u'].map((key) => only(key).exactName),
  ).toEqual(['ctrl+h', 'shift+enter', 'ctrl+ы', undefined]);
});

test.each([
  ['Super+B', '\x1b[98;9u'],
  ['Hyper+B', '\x1b[98;17u'],
  ['Meta+B', '\x1b[98;33u'],
  ['Meta+Delete', '\x1b[3;33~'],
  ['Hyper+keypad 1', '\x1b[57400;17u'],
  ['a release', '\x1b[98;1:3u'],
  ['a release of Delete', '\x1b[3;1:3~'],
  ['Shift alone', '\x1b[57441;2u'],
  ['half a character', '\x1b[55357u'],
  ['no character', '\x1b[0u'],
  ['the flags', '\x1b[?5u'],
  ['an answer about graphics', '\x1b_Gi=1;OK\x1b\\'],
])('%s does nothing', (_label, sequence) => expect(names(`${sequence}a`)).toEqual(['a']));

test('no character types with any modifier but Shift and the locks', () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 0xffff }), fc.nat(255), fc.nat(2), (code, bits, form) => {
      fc.pre((bits & 0b111110) !== 0);
      const held = bits + 1;
      const sequence = [`${code};${held}u`, `27;${held};${code}~`, `${code % 128}:65:97;${held};98u`][form];
      expect(decode([`\x1b[${sequence}`]).filter((event) => 'text' in event)).toEqual([]);
    }),
  );
});

test('an Esc at the end of a packet acts on its own', () => {
  expect(names('ab\x1b')).toEqual(['a', 'b', 'esc']);
  expect(names('a\x1b', 100, 'm')).toEqual(['a', 'esc', 'm']);
});

test('an Alt chord that looks like the head of a sequence loses no key', () => {
  expect(names('\x1bPxy')).toEqual(['alt+shift+p', 'x', 'y']);
  expect(names('\x1bX:w\r')).toEqual(['alt+shift+x', ':', 'w', 'enter']);
  expect(names('\x1b^a\x07')).toEqual(['alt+^', 'a', 'ctrl+g']);
  expect(names('\x1b]5', 100, 'a')).toEqual(['alt+]', '5', 'a']);
  expect(names('\x1b[', 2000, '5', 'a')).toEqual(['alt+[', '5', 'a']);
  expect(names('\x1bO', 2000, 'p')).toEqual(['alt+shift+o', 'p']);
  expect(names('\x1b[', 100, '\x1b[A')).toEqual(['alt+[', 'up']);
  expect(names('\x1b\x1bé')).toEqual(['esc', 'alt+é']);
});

test('an answer that the network split never types', () => {
  expect(names('\x1b]11;rgb:', 3000, '00/00/00\x1b', 3000, '\\a')).toEqual(['a']);
  expect(names('\x1b', 200, ']11;rgb:00/00/00\x07a')).toEqual(['esc', 'a']);
  expect(names('\x1b', 200, 'P>|xterm', 200, '\x1b\\a')).toEqual(['esc', 'a']);
});

test.each(['\x03', '\x1b[99;5u', '\x1b[1089::99;133u', '\x1b[27;5;99~'])(
  '%j ends a paste whose end never comes',
  (ctrlC) => expect(names('\x1b[200~lost', 100, ctrlC, 'a')).toEqual(['a']),
);
