import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Decoder } from '../../../../source/ui/core/input/decoder.js';
import type { InputEvent } from '../../../../source/ui/core/input/events.js';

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
  '\x1b[104;5u': 'ctrl+h',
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
