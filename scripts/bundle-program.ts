import { readFileSync, writeFileSync } from 'node:fs';
import { build, type BuildOptions, type Metafile } from 'esbuild';
import { partEntry, PARTS, referToParts } from './bundle-parts.js';
import { patchPackages } from './bundle-patches.js';
import { requireBuiltIns } from './bundle-plugins.js';

const PLUGINS = [requireBuiltIns, patchPackages()];

const SCRIPT = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  mainFields: ['module', 'main'],
  minify: !process.env.HEXINK_DEBUG,
  legalComments: 'none',
  define: {
    'process.env.NODE_ENV': '"production"',
    'import.meta.url': '"file:///"',
    // An object here would become a module, which every other would have to call.
    'import.meta': 'undefined',
    // Ink's layout engine would load all of fetch, just to decode a data URL.
    fetch: 'undefined',
  },
  plugins: PLUGINS,
  logLevel: 'warning',
  metafile: true,
} satisfies BuildOptions;

/** The launcher reads the program as Latin-1, which is fastest. esbuild leaves regexes unescaped. */
function escapeNonAscii(path: string): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, readFileSync(path, 'utf8').replace(/[\x80-\uffff]/g, escape));
}

async function bundleForLauncher(entry: string, outfile: string): Promise<Metafile> {
  const { metafile } = await build({
    ...SCRIPT,
    entryPoints: [entry],
    outfile,
    banner: { js: `(function (require, readShippedFile) {'use strict';` },
    footer: { js: '})' },
    plugins: [referToParts, ...PLUGINS],
  });
  escapeNonAscii(outfile);
  return metafile;
}

/** Writes the program and its parts, and gives the paths of all that went into them. */
export async function bundleProgram(): Promise<string[]> {
  const bundles = await Promise.all([
    bundleForLauncher('source/cli.ts', 'dist/program.js'),
    bundleForLauncher('source/cli/find-only.ts', 'dist/find.js'),
    ...Object.entries(PARTS).map(async ([name, part]) => {
      const { metafile } = await build({
        ...SCRIPT,
        stdin: { contents: partEntry(part), resolveDir: part.folder ?? '.' },
        outfile: `dist/${name}.part.cjs`,
        banner: { js: `'use strict';const provide = (modules) => (module.exports = modules);` },
      });
      return metafile;
    }),
  ]);
  return bundles.flatMap(({ inputs }) => Object.keys(inputs));
}
