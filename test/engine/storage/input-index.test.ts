import { linkSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputIndex } from '../../../source/engine/storage/input-index.js';
import { scratchFolder } from '../../support/scratch.js';

function files() {
  const folder = scratchFolder();
  const [a, b, out, other] = ['a', 'b', 'out', 'other'].map((name) => join(folder, name));
  for (const path of [a, b, out]) writeFileSync(path, 'x');
  return { a, b, out, other };
}

test('an input is found under any of its names, and no other is looked at', () => {
  const { a, b, out, other } = files();
  const index = new InputIndex([a, b]);
  linkSync(a, other);
  symlinkSync(b, `${other}-link`);
  const found = [out, other, `${other}-link`].map((path) => [...new Set(index.candidatesFor(path))]);
  expect(found).toEqual([[], [a], [b]]);
});

test('an input is still found once it has been replaced by rename', () => {
  const { a, b, out, other } = files();
  const index = new InputIndex([a, b]);
  renameSync(out, a);
  expect(index.candidatesFor(a)).toContain(a);
  linkSync(a, other);
  index.add(a);
  expect(index.candidatesFor(other)).toContain(a);
});

test('what is no regular file is never ruled out', () => {
  const { a, out, other } = files();
  const index = new InputIndex([a, other, 'ssh://localhost/x']);
  expect(index.candidatesFor(out)).toEqual([other, 'ssh://localhost/x']);
  expect(index.candidatesFor('ssh://localhost/x')).toEqual([a, other, 'ssh://localhost/x']);
});
