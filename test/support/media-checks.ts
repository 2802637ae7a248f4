// What the tests of images, sound and video share.
import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { editorOn } from './editor.js';
import { makeFileWith } from './format-files.js';
import { PYTHON } from './scratch.js';

/** A line of a recipe that changes `data`, the bytes of `file`, in Python. */
export const altered = (code: string) => `
${PYTHON} - <<'END'
import struct, zlib
data = bytearray(open('file', 'rb').read())
${code}
open('file', 'wb').write(data)
END
`;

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
