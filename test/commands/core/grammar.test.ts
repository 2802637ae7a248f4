import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { COMMANDS } from '../../../source/commands/all-commands.js';
import { completeCommandLine } from '../../../source/commands/core/completion.js';
import { parseData } from '../../../source/commands/core/grammar/data.js';
import { parseInteger } from '../../../source/commands/core/grammar/number.js';
import { parseDestination, parseRange, scopeOfSize } from '../../../source/commands/core/grammar/offset.js';
import { quoteWord, splitWords } from '../../../source/commands/core/grammar/words.js';

const scope = { ...scopeOfSize(100n), caret: 10n };

describe('numbers', () => {
  test.each(
    Object.entries({
      4096: 4096,
      '0x1000': 4096,
      '1000h': 4096,
      '4K': 4096,
      '4KiB': 4096,
      '4kB': 4000,
      '1_000': 1000,
      '-7': -7,
      '2T': 2 ** 41,
      0: 0,
    }),
  )('%s is %d', (text, value) => expect(parseInteger(text)).toBe(BigInt(value)));
  test.each(['0010', '1a30'])('%s is refused, suggesting 0x', (text) =>
    expect(() => parseInteger(text)).toThrow(`0x${text}`),
  );
  test.each(['12junk', '', '0x', '1.5', '_1'])('"%s" is refused', (text) =>
    expect(() => parseInteger(text)).toThrow(/number/),
  );
  test('a hex field reads bare digits as hex, and 0n as decimal', () => {
    expect([parseInteger('10', 16), parseInteger('0n10', 16)]).toEqual([16n, 10n]);
  });
});

describe('offsets and ranges', () => {
  test.each(
    Object.entries({
      '2+3*4': 14,
      '(2+3)*4': 20,
      'end-1': 99,
      end: 100,
      '.+1': 11,
      '+5': 15,
      '-5': 5,
      'end/3': 33,
      'end%7': 2,
      '(.+15)&~15': 16,
      '1<<4|3^1': 18,
      '1K >> 4': 64,
      'end>50 ? 1 : 2': 1,
      '6&3==2': 1,
      '!0 + (0 && 1/0)': 1,
      '1--+1': 2,
      '-(5&3)': 9,
      '-2*2+1': 7,
    }),
  )('%s is %d', (text, value) => expect(parseDestination(text)(scope)).toBe(BigInt(value)));
  test.each(['-1&3', '+1<<4', '+15&~15', '-1?2:3'])(
    '%s, which could be a distance or a place, is refused',
    (text) => expect(() => parseDestination(text)).toThrow('can be read in two ways'),
  );
  test.each(
    Object.entries({
      '2..5': [2, 5],
      '2..=5': [2, 6],
      '2:5': [2, 7],
      '2..': [2, 100],
      all: [0, 100],
      '...end': [10, 100],
      '.:4': [10, 14],
      '0...': [0, 10],
      '....': [10, 10],
      '0?1:2:3': [2, 5],
      '1<<2..=1<<3': [4, 9],
    }),
  )('%s is %j', (text, [start, end]) =>
    expect(parseRange(text)(scope)).toEqual({ start: BigInt(start), end: BigInt(end) }),
  );
  test.each(
    Object.entries({
      '0..101': 'past the end',
      '5..2': 'before it starts',
      '0:1/0': 'division by zero',
      '0:1%0': 'division by zero',
      '0:1<<128': 'cannot shift by 128 bits',
      '0:1P*1P*1P': 'limit of 128 bits',
      '0..1 2+3': 'unexpected "2+3" in "0..1 2+3"',
      '0..1&': 'a number is missing',
      '1?2..3': '":" is missing',
      5: 'not a range',
      '(1..2': '")" is missing',
    }),
  )('%s is refused', (text, cause) => expect(() => parseRange(text)(scope)).toThrow(cause));
  test('the deepest nesting that fits the limit is read, and a longer text is refused', () => {
    expect(parseDestination(`${'('.repeat(499)}7${')'.repeat(499)}`)(scope)).toBe(7n);
    expect(parseDestination(`${'~'.repeat(998)}7`)(scope)).toBe(7n);
    expect(() => parseDestination('('.repeat(1001))).toThrow('an offset is limited to 1000 characters');
  });
  test('an error counts to its place in a text that is too long to quote', () => {
    expect(() => parseDestination(`${'1+'.repeat(40)}@`)).toThrow(/^unexpected "@" in .* at character 81$/);
  });
  test('under a base they are addresses', () => {
    expect(parseRange('0x1002..end')(scopeOfSize(8n, 0x1000n))).toEqual({ start: 2n, end: 8n });
    expect(() => parseDestination('2')(scopeOfSize(8n, 0x1000n))).toThrow('before the start');
  });
});

describe('data', () => {
  test.each([
    ['DE AD', 'dead'],
    ['0xde,0xad', 'dead'],
    ['\\xde\\xad', 'dead'],
    ['text:é\\n\\0\\xff\\\\', 'c3a90a00ff5c'],
    ['utf16le:A', '4100'],
    ['cp1251:я', 'ff'],
    ['u16:1', '0100'],
    ['i32be:-2', 'fffffffe'],
    ['f32be:1.5e0', '3fc00000'],
    ['u24be:1', '000001'],
    ['f16:1.5', '003e'],
    ['uleb128:300', 'ac02'],
    ['DWORD:7', '07000000'],
    ['unsigned short:7', '0700'],
    ['char:5', '35'],
    ['ascii:ab', '6162'],
    ['utf16:ab', '61006200'],
    ['UTF-16be:ab', '00610062'],
    ['time32be:1970-01-01T24:00', '00015180'],
    ['filetime:1601-01-01-00:01', '0046c32300000000'],
    ['base64:AAFB', '000141'],
    ['filetime:1970-01-01T00:00:00Z', '00803ed5deb19d01'],
  ])('%s is %s', (text, digits) => expect(Buffer.from(parseData(text).bytes()).toString('hex')).toBe(digits));
  test.each(
    Object.entries({
      abc: 'odd number',
      hello: 'not hex',
      'flaot:1': 'did you mean "float"',
      'u8:256': 'does not fit',
      'f32:1e39': 'does not fit',
      'text:': 'empty',
      'text:\\q': 'escape',
      'base64:*': 'not base64',
      'filetime:2023-02-30': 'not a date',
    }),
  )('%s is refused', (text, cause) => expect(() => parseData(text)).toThrow(cause));
});

describe('command lines', () => {
  test('quotes may open in mid-word, and # opens a comment only at the start of one', () => {
    expect(splitWords(`write text:"a b"\\n 'c"' d#e # f`).map(({ text }) => text)).toEqual([
      'write',
      'text:a b\\n',
      'c"',
      'd#e',
    ]);
  });
  test('any text survives quoting as one plain word', () => {
    const tricky = fc.string({ unit: fc.constantFrom(...'a "\'#-\n\\') });
    fc.assert(
      fc.property(
        tricky,
        (text) => void expect(splitWords(quoteWord(text))).toEqual([{ text, isFlag: false }]),
      ),
    );
  });
  test.each(
    Object.entries({
      'gto 1': 'did you mean "goto"',
      'goto 1 2': 'surplus word',
      goto: 'OFFSET is missing',
      'write "a': 'unclosed',
      'quit --forse': 'did you mean "--force"',
      'set width 0': 'between 1 and 100',
    }),
  )('%s is refused before it runs', (line, cause) => expect(() => COMMANDS.parse(line)).toThrow(cause));
  test.each([
    ['resi', ['resize ']],
    ['quit --f', ['quit --force ']],
    ['set offsets ', ['set offsets hex ', 'set offsets dec ']],
    ['goto 1 --place c', ['goto 1 --place centre ']],
  ])('"%s" completes', (line, lines) => expect(completeCommandLine(line, COMMANDS)).toEqual(lines));
});
