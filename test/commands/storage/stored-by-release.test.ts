// The files beside this test were written by the first release; all but the bookmarks were left by killed runs.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { bookmarksOf } from '../../../source/engine/bookmarks/state.js';
import { encodeFrame } from '../../../source/engine/storage/state-folder/frames.js';
import { fileKeyOf } from '../../../source/engine/storage/state-folder/state-files.js';
import { editorOn } from '../../support/editor.js';
import { DEAD_OWNER } from '../../support/on-screen.js';
import { privateState } from '../../support/safety.js';
import { scratchFile } from '../../support/scratch.js';

const ORIGINAL = '0123456789abcdef'.repeat(128);
const stored = (name: string) => fs.readFileSync(join(import.meta.dirname, 'stored-by-release', name));

function leave(path: string, kind: string, content: Uint8Array) {
  const folder = join(process.env.XDG_STATE_HOME!, 'hexink', kind === 'log' ? 'recovery' : 'journals');
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, `${fileKeyOf(path)}.${DEAD_OWNER}.1.${kind}`), content);
}

test('files are still named by the same key', () => {
  expect(fileKeyOf('/tmp/hexink-release-sample/data.bin')).toBe('7bfc14c02dab168a');
});

test('its log is recovered', async () => {
  const stateFiles = privateState();
  const path = scratchFile(ORIGINAL);
  leave(path, 'log', stored('edits.log'));
  await (await editorOn(path, { recovery: 'recover' })).run('save');
  expect([fs.readFileSync(path, 'latin1'), stateFiles()]).toEqual([
    `10324567new89abcdef${ORIGINAL.slice(24)}`,
    [],
  ]);
});

test('its journal mends a torn file', async () => {
  const stateFiles = privateState();
  const path = scratchFile(`XX${ORIGINAL.slice(2, 2000)}Y${ORIGINAL.slice(2001)}`);
  leave(path, 'journal', stored('torn.journal'));
  await editorOn(path);
  expect([fs.readFileSync(path, 'latin1'), stateFiles()]).toEqual([ORIGINAL, []]);
});

test('its rename mark has the unfinished copy removed', async () => {
  const stateFiles = privateState();
  const path = scratchFile(ORIGINAL);
  // A mark holds whole paths, so it has to be moved to this test's folder.
  const frame = stored('killed.rename');
  const text = frame.toString('utf8', 12);
  expect(encodeFrame(JSON.parse(text))).toEqual(frame);
  const mark = JSON.parse(text.replaceAll('/tmp/hexink-release-sample', dirname(path)));
  fs.writeFileSync(mark.sibling, 'XX');
  leave(path, 'rename', encodeFrame(mark));
  await editorOn(path);
  expect([fs.readdirSync(dirname(path)), stateFiles()]).toEqual([[basename(path)], []]);
});

test('its bookmarks are read', async () => {
  privateState();
  const path = scratchFile(ORIGINAL);
  const folder = join(process.env.XDG_STATE_HOME!, 'hexink', 'bookmarks');
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, `${basename(path)}-${fileKeyOf(path)}.jsonl`), stored('bookmarks.jsonl'));
  const { editor } = await editorOn(path);
  expect(bookmarksOf(editor.view.document).index.all()).toMatchObject([
    {
      spans: [
        { start: 4n, end: 8n },
        { start: 16n, end: 18n },
      ],
      description: 'volume id',
      background: '#ff8800',
    },
    { spans: [{ start: 2040n, end: 2048n }], description: 'tail' },
  ]);
});
