import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Job } from '../../../source/engine/base/job.js';
import { mapRange } from '../../../source/engine/document/change.js';
import { Document } from '../../../source/engine/document/document.js';
import { finestParts } from '../../../source/engine/document/pieces/piece.js';
import { Rope } from '../../../source/engine/document/rope.js';
import { HitList } from '../../../source/engine/search/hit-list.js';

import { replaceHits } from '../../../source/engine/search/replace.js';
import { Replaced } from '../../../source/engine/search/replaced.js';
import { editorOn } from '../../support/editor.js';
import { hex, seededBytes } from '../../support/scratch.js';
import { editedData, withHoles } from './support.js';

const PATTERNS = {
  '41': 'A',
  '4141': 'AA',
  '41??': 'A.',
  'regex:[Aa]+': '[Aa]+',
  'regex:A.{0,3}B': 'A.{0,3}B',
};

function naiveReplace(bytes: Buffer, source: string, data: string[], overwrite: boolean) {
  const regex = new RegExp(source, 'sy');
  const result: number[] = [];
  /** Where each untouched byte went. */
  const moved = new Map<number, number>();
  for (let at = 0; at < bytes.length;) {
    regex.lastIndex = at;
    const length = regex.exec(bytes.toString('latin1'))?.[0].length;
    if (!length) {
      moved.set(at, result.push(bytes[at++]) - 1);
      continue;
    }
    const written = data.map((digits, index) => (digits === '??' ? bytes[at + index] : parseInt(digits, 16)));
    if (!overwrite) result.push(...written);
    else
      result.push(...written.slice(0, bytes.length - at), ...bytes.subarray(at + data.length, at + length));
    at += overwrite ? Math.max(length, data.length) : length;
  }
  return { result: Buffer.from(result), moved };
}

test('replace-all gives what a naive one gives, however it is read, and undoes in one step', async () => {
  const replacement = fc.tuple(
    fc.constantFrom([], ['??'], ['??'], ['11']),
    fc.array(fc.constantFrom('22', '41'), { maxLength: 4 }),
  );
  const property = fc.asyncProperty(
    editedData,
    fc.constantFrom(...Object.entries(PATTERNS)),
    replacement.map((parts) => parts.flat()),
    fc.boolean(),
    fc.integer({ min: 1, max: 9 }),
    async ({ bytes, rope }, [pattern, source], data, overwrite, chunkSize) => {
      fc.pre(new RegExp(source, 's').test(bytes.toString('latin1')) && !(overwrite && data.length === 0));
      const session = await editorOn(new Uint8Array());
      const { document } = session.editor.view;
      document.splice(0n, 0n, rope);
      const { result, moved } = naiveReplace(bytes, source, data, overwrite);
      const stop = document.events.subscribe((event) => {
        if (!('change' in event)) return;
        for (const [from, to] of moved) {
          const [before, after] = [from, to].map((at) => ({ start: BigInt(at), end: BigInt(at + 1) }));
          expect(mapRange(event.change, before)).toEqual(after);
          expect(mapRange(event.change.inverse(), after)).toEqual(before);
        }
      });
      await session.run(`replace-all ${pattern} "${data.join(' ')}" ${overwrite ? '--overwrite' : ''}`);
      stop();

      const chunks = [];
      for await (const chunk of document.content.chunks(new Job(), chunkSize))
        chunks.push(Buffer.from(chunk));
      expect(Buffer.concat(chunks)).toEqual(result);
      const pieces = [...document.content.pieces()];
      expect(Buffer.from(await Rope.fromPieces(finestParts(pieces)).bytes())).toEqual(result);
      const revived = pieces.map((piece) =>
        piece.origin instanceof Replaced
          ? { ...piece, origin: Replaced.revive(piece.origin.recipe()) }
          : piece,
      );
      expect(Buffer.from(await Rope.fromPieces(revived).bytes())).toEqual(result);
      await session.run('undo');
      expect(await session.bytes()).toEqual(bytes);
      await session.run('redo');
      expect(await session.bytes()).toEqual(result);
    },
  );
  await fc.assert(property, { numRuns: 300 });
});

test.each(['', '22', '22 33 44'])('thousands of hits are replaced by "%s" in one piece', async (digits) => {
  const bytes = Buffer.from(seededBytes(20_000).map((value) => (value < 100 ? 0x41 : 0x42)));
  const session = await editorOn(bytes);
  await session.run(`replace-all regex:A+ "${digits}"`);
  expect(String(await session.bytes())).toBe(String(bytes).replace(/A+/g, String(hex(digits))));
  expect([...session.editor.view.document.content.pieces()].length).toBeLessThanOrEqual(3);
});

test('thousands of replace-alls in a row stay quick to read', async () => {
  const session = await editorOn(hex('01 00 01'));
  for (let round = 0; round < 1500; round++) await session.run('replace-all 01 02', 'replace-all 02 01');
  expect(await session.hex()).toBe('010001');
});

test('removing hits of many megabytes leaves what lay between them', async () => {
  const run = Buffer.alloc(1_500_000);
  const session = await editorOn(Buffer.concat([hex('01'), run, hex('02'), run, hex('03'), run, hex('04')]));
  await session.run('replace-all regex:\\x01|\\x00{1,1000} ""');
  expect(await session.hex()).toBe('020304');
});

test('unreadable bytes between hits are reported where they now lie', async () => {
  const document = new Document({ name: 'disk', source: withHoles(hex('41 00 00 00 00 41'), [[2, 4]]) });
  const hits = new HitList();
  hits.add({ base: 0n, starts: Uint32Array.of(0, 5), lengths: 1 });
  replaceHits(document, hits, { value: hex('001111'), mask: hex('00ffff') }, false);
  await expect(document.content.bytes()).rejects.toMatchObject({ range: { start: 4n, end: 6n } });
  expect(Buffer.from(await document.content.bytes(0n, 4n))).toEqual(hex('411111 00'));
  expect(Buffer.from(await document.content.bytes(6n))).toEqual(hex('00 411111'));
});
