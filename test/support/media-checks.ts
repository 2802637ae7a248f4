// What the tests of images, sound and video share.
import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Rope } from '../../source/engine/document/rope.js';
import { FieldTree } from '../../source/engine/templates/tree.js';
import { editorOn } from './editor.js';
import { makeFileWith } from './format-files.js';
import { PYTHON } from './scratch.js';
import { library, report } from './templates.js';

export const parseAs = (name: string, bytes: Uint8Array) =>
  report(new FieldTree(library.get(name).template, Rope.of(bytes)));

/** A line of a recipe that changes `data`, the bytes of `file`, in Python. */
export const altered = (code: string) => `
${PYTHON} - <<'END'
import struct, zlib
data = bytearray(open('file', 'rb').read())
${code}
open('file', 'wb').write(data)
END
`;

/** The lengths at which a file, cut short, still parses without a fault. */
export async function cleanCuts(name: string, bytes: Buffer, step = 1) {
  const clean = [];
  for (let end = bytes.length - 1; end >= 0; end -= step)
    if (!(await parseAs(name, bytes.subarray(0, end))).error) clean.push(end);
  return clean;
}

/** The file is left alone while it is valid. After the edits `checker` refuses it, until it is mended. */
export async function expectMending(script: string, edits: string[], checker: string) {
  const { path, bytes: original, shell } = makeFileWith(script);
  const { run, bytes } = await editorOn(original);
  await run('fix-checksums');
  expect(await bytes()).toEqual(original);
  await run(...edits);
  writeFileSync(path, await bytes());
  expect(() => shell(checker)).toThrow();
  await run('fix-checksums');
  writeFileSync(path, await bytes());
  shell(checker);
}

export async function expectNoMending(damaged: Buffer) {
  const { run, bytes } = await editorOn(damaged);
  await expect(run('fix-checksums')).rejects.toThrow();
  expect(await bytes()).toEqual(damaged);
}
