// What the tests of archive formats share.
import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { editorOn } from './editor.js';
import { makeFileWith } from './format-files.js';
import { PYTHON } from './scratch.js';
import { reportOfFile } from './templates.js';

export const python = (code: string) =>
  `${PYTHON} - <<'END'\nimport gzip, io, struct, tarfile, zipfile, zlib\n${code}\nEND\n`;

export const lines = (text: string) => text.split('\n').filter(Boolean);

/** fix-checksums leaves the file of `script` alone. After the edits `checker` fails, until it has run again. */
export async function expectMended(name: string, script: string, edits: string[], checker: string) {
  const { path, bytes: original, shell } = makeFileWith(script);
  const { run, bytes, editor } = await editorOn(original);
  await run(`template-apply ${name}`, 'fix-checksums');
  expect(editor.view.document.modified).toBe(false);
  await run(...edits);
  writeFileSync(path, await bytes());
  expect(() => shell(checker)).toThrow();
  expect((await reportOfFile(await bytes())).error).toContain('wrong checksum');
  await run('fix-checksums');
  writeFileSync(path, await bytes());
  expect((await reportOfFile(await bytes())).error).toBeUndefined();
  return shell(checker);
}
