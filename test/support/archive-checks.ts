// What the tests of archive formats share.
import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Rope } from '../../source/engine/document/rope.js';
import { FieldTree } from '../../source/engine/templates/tree.js';
import { editorOn } from './editor.js';
import { makeFileWith } from './format-files.js';
import { PYTHON } from './scratch.js';
import { library, report, reportOfFile } from './templates.js';

export const python = (code: string) =>
  `${PYTHON} - <<'END'\nimport gzip, io, struct, tarfile, zipfile, zlib\n${code}\nEND\n`;

export const lines = (text: string) => text.split('\n').filter(Boolean);

export const reportAs = (name: string, bytes: Uint8Array) =>
  report(new FieldTree(library.get(name).template, Rope.of(bytes)));

/** The lengths to which the bytes can be cut with no fault reported. */
export async function cleanCuts(name: string, bytes: Uint8Array) {
  const lengths: number[] = [];
  for (let length = 1; length < bytes.length; length++)
    if (!(await reportAs(name, bytes.subarray(0, length))).error) lengths.push(length);
  return lengths;
}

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
