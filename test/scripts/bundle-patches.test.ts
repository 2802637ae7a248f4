import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { PATCHES, patchPackages } from '../../scripts/bundle-patches.js';
import { scratchFolder } from '../support/scratch.js';

const bundle = (contents: string, plugin = patchPackages()) =>
  build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    mainFields: ['module', 'main'],
    logLevel: 'silent',
    plugins: [plugin],
  }).then(({ outputFiles }) => outputFiles[0].text);

test.each([
  ["export { default } from 'meow'", 'readPackageUpSync'],
  ["export { parse } from 'jsonc-parser'", 'cachedSpaces'],
])('%s is bundled without %s', async (source, dropped) => {
  expect(await bundle(source, patchPackages({}))).toContain(dropped);
  expect(await bundle(source)).not.toContain(dropped);
});

const EDITS = Object.entries(PATCHES).flatMap(([file, edits]) =>
  edits.map(([pattern]) => ({ file, pattern })),
);

test.each(EDITS)('the build fails once $file has lost $pattern', async ({ file, pattern }) => {
  const folder = scratchFolder();
  mkdirSync(dirname(join(folder, file)), { recursive: true });
  writeFileSync(join(folder, file), readFileSync(join('node_modules', file), 'utf8').replace(pattern, ''));
  await expect(bundle('', patchPackages({ [file]: PATCHES[file] }, folder))).rejects.toThrow(
    `${file} no longer matches ${pattern}`,
  );
});

test('the build fails if a patched file is gone', async () => {
  await expect(bundle('', patchPackages(PATCHES, scratchFolder()))).rejects.toThrow('ENOENT');
});
