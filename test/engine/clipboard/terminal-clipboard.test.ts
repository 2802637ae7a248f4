import { expect, test } from 'vitest';
import {
  clipboardSequence,
  TERMINAL_CLIPBOARD_LIMIT,
} from '../../../source/engine/clipboard/terminal-clipboard.js';

test('tmux gets the sequence both plain and wrapped', () => {
  expect(clipboardSequence('hi', { TERM: 'tmux-256color' })).toBe(
    '\x1b]52;c;aGk=\x07\x1bPtmux;\x1b\x1b]52;c;aGk=\x07\x1b\\',
  );
});

test('GNU screen gets it in short strings that add up to the plain sequence', () => {
  const text = 'x'.repeat(2000);
  const strings = [...clipboardSequence(text, { STY: '1.pts' }).matchAll(/\x1bP(.*?)\x1b\\/g)].map(
    (match) => match[1]!,
  );
  expect(strings.join('')).toBe(clipboardSequence(text, {}));
  expect(Math.max(...strings.map((string) => string.length))).toBeLessThan(256);
});

test('the longest text makes a sequence of at most 100,000 bytes', () => {
  expect(clipboardSequence('x'.repeat(TERMINAL_CLIPBOARD_LIMIT), {}).length).toBeLessThanOrEqual(100_000);
});
