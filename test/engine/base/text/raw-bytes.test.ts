import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesOfName, hasRawBytes, nameOfBytes } from '../../../../source/engine/base/text/raw-bytes.js';
import { escapeControls } from '../../../../source/engine/base/text/terminal-text.js';

test('any bytes survive being a name, through JSON too', () => {
  const part = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.string({ unit: 'binary', maxLength: 2 }).map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(part), (parts) => {
      const bytes = Buffer.concat(parts);
      expect(bytesOfName(JSON.parse(JSON.stringify(nameOfBytes(bytes))))).toEqual(bytes);
    }),
  );
});

test('characters stay characters, and each other byte is shown as an escape', () => {
  const name = nameOfBytes(Buffer.from('c3a9' + 'e9' + 'f09f92a9' + 'eda080' + 'c3', 'hex'));
  expect(escapeControls(name)).toBe('é\\xe9💩\\xed\\xa0\\x80\\xc3');
  expect([hasRawBytes(name), hasRawBytes('💩')]).toEqual([true, false]);
});
