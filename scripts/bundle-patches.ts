// Changes to the text of packages, made as they are bundled. One that no longer matches fails the build.
import { readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';

type Edit = readonly [pattern: RegExp, replacement: string];
/** By the path of a file in node_modules. */
export type Patches = Readonly<Record<string, readonly Edit[]>>;

export const PATCHES: Patches = {
  // meow can find and tidy a package.json, which hexink never asks of it, but merely loading that code takes
  // a fifth of the start-up. These let the bundler drop it.
  'meow/build/options.js': [
    [/options\.pkg \?\? readPackageUpSync\(\{[^]*?\}\)\?\.packageJson/, 'options.pkg'],
    [/normalizePackageData\(pkg\);/, ''],
  ],
  'meow/build/dependencies.js': [
    [/^((?:var|const) \w+ = )(require[\w$]*\(\))/gm, '$1/* @__PURE__ */ $2'],
    [/^((?:var|const) \w+ = )(getDefaultExportFromCjs\()/gm, '$1/* @__PURE__ */ $2'],
    // The names of flags are ASCII, and building these classes takes a millisecond.
    [/\\p\{Alpha\}\\p\{N\}_/, '\\w'],
    [/\\p\{Lowercase_Letter\}(?=\\d)/g, 'a-z'],
    [/\\p\{Lowercase_Letter\}(?=\+)/g, '[a-z]'],
    [/\(\\p\{Uppercase_Letter\}/g, '([A-Z]'],
    [/^promisify\(execFile\);$/m, ''],
    [/^import \{ execFile \} from .*;$/m, ''],
    [
      /^import ([\w$]+), \{ createRequire \} from 'node:module';$/m,
      'const $1 = {}, createRequire = undefined;',
    ],
  ],
  // The formatter builds tables as it loads, and hexink only ever parses. The mark is for `patchPackages`.
  'jsonc-parser/lib/esm/main.js': [
    [/'\.\/impl\/format'/, "'if-used:./impl/format.js'"],
    [/'\.\/impl\/edit'/, "'if-used:./impl/edit.js'"],
  ],
  // Ink gets private streams. Merely naming `process.stdin` throws while a piped document is being read.
  'ink/build/render.js': [[/stdin: process\.stdin/g, 'stdin: undefined']],
  'ink/build/components/StdinContext.js': [[/stdin: process\.stdin/, 'stdin: undefined']],
  // React's developer tools are not installed.
  'ink/build/reconciler.js': [[/await import\('\.\/devtools\.js'\);/, '']],
};

function patched(file: string, text: string, edits: readonly Edit[]): string {
  return edits.reduce((before, [pattern, replacement]) => {
    if (before.search(pattern) < 0) {
      throw new Error(`${file} no longer matches ${pattern}: mend its patch in scripts/bundle-patches.ts`);
    }
    return before.replace(pattern, replacement);
  }, text);
}

/** Every patch is tried, whether or not this bundle holds its file. An `if-used:` import is dropped if unused. */
export const patchPackages = (patches: Patches = PATCHES, folder: string = 'node_modules'): Plugin => ({
  name: 'patch-packages',
  setup(bundler) {
    const texts = new Map<string, string>();
    for (const [file, edits] of Object.entries(patches)) {
      const path = realpathSync(join(folder, file));
      texts.set(path, patched(file, readFileSync(path, 'utf8'), edits));
    }
    bundler.onLoad({ filter: /node_modules/, namespace: 'file' }, ({ path }) =>
      texts.has(path) ? { contents: texts.get(path) } : undefined,
    );
    bundler.onResolve({ filter: /^if-used:/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path.replace('if-used:', '')),
      sideEffects: false,
    }));
  },
});
