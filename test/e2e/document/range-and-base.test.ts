import * as fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRange } from '../../../source/commands/core/grammar/offset.js';
import { openDocument } from '../../../source/commands/storage/open-document.js';
import { HexinkError } from '../../../source/engine/base/errors.js';
import { editorOn } from '../../support/editor.js';
import { batch } from '../../support/program.js';
import { scratchFile, seededBytes } from '../../support/scratch.js';

const TEXT = 'ab..ab..ab..ab..';

test("under --range, offsets stay the file's, and end and all are the range's", () => {
  const path = scratchFile(TEXT);
  const { stdout } = batch(path, ['find-all text:ab'], ['--range', '3..13']);
  expect(stdout).toBe('0x00000004\n0x00000008\n');
  const edits = ['select all', 'fill text:-', 'goto end-1', 'write text:E'];
  expect(batch(path, edits, ['--range', '4:4', '-o', '-']).stdout).toBe('ab..---Eab..ab..');
});

test.each([
  [['goto 3'], 'before the start'],
  [['goto 9'], 'past the end'],
  [['goto 7', 'write 0000'], 'fixed'],
  [['insert 00'], 'fixed'],
  [['replace-all text:ab 00'], 'fixed'],
])('under --range 4:4, %j is refused', (commands, cause) => {
  const path = scratchFile(TEXT);
  const { status, stderr } = batch(path, [...commands, 'save'], ['--range', '4:4']);
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect(fs.readFileSync(path, 'latin1')).toBe(TEXT);
});

test('no run of edits and saves changes a byte outside the range', () => {
  const original = seededBytes(64);
  const commands = fc.constantFrom(
    ...[
      'goto 16',
      'goto end',
      'goto end-2',
      'left',
      'up',
      'down',
      'select all',
      'select .:3',
      'select-block 17 2 2',
    ],
    ...[
      'write 010203',
      'insert 01',
      'delete',
      'resize 20',
      'resize 40',
      'fill 55',
      'op not',
      'copy',
      'cut',
      'paste',
    ],
    ...['paste --insert', 'replace-all ?? 07', 'replace-all ?? 070809 --overwrite', 'undo', 'redo', 'save'],
  );
  return fc.assert(
    fc.asyncProperty(fc.array(commands, { size: 'medium' }), async (lines) => {
      const path = scratchFile(original);
      const { editor, run } = await editorOn(new Uint8Array());
      const { document } = await openDocument(editor, path, { range: parseRange('16..40') });
      for (const line of lines) await run(line).catch((error) => expect(error).toBeInstanceOf(HexinkError));
      await run('save');
      await document.close();
      const outside = (bytes: Buffer) => [bytes.subarray(0, 16), bytes.subarray(40)];
      expect(outside(fs.readFileSync(path))).toEqual(outside(original));
    }),
    { numRuns: 40 },
  );
});

test('with --base, offsets are typed and printed as addresses, in JSON and in --range too', () => {
  const path = scratchFile(TEXT);
  const base = ['--base', '0x8000000'];
  expect(batch(path, ['goto 0x8000005', 'find text:ab'], base).stdout).toBe('0x08000008\n');
  const hit = batch(path, ['find text:ab'], [...base, '--json', '--range', '0x8000001..']).stdout;
  expect(JSON.parse(hit)).toMatchObject({ offset: 0x8000004 });
  expect(batch(path, ['goto 4'], base).stderr).toContain('before the start (0x08000000)');
});

test('addresses past 2^53 stay exact', () => {
  const { stdout } = batch(
    scratchFile(TEXT),
    ['goto end-4', 'find text:b'],
    ['--base', '0xffffffff80000000', '--json'],
  );
  expect(JSON.parse(stdout)).toMatchObject({ offset: String(0xffffffff8000000dn) });
});
