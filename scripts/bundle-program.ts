import { chmodSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { build, type BuildOptions, type Metafile } from 'esbuild';
import { partEntry, PARTS, referToParts } from './bundle-parts.js';
import { patchPackages } from './bundle-patches.js';
import { requireBuiltIns } from './bundle-plugins.js';
import { writeCodeCaches } from './code-caches.js';

const LAUNCHER = 'dist/cli.cjs';
const STANDALONE = 'dist/hexink.cjs';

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
    'import.meta': '{}',
    // Ink's layout engine would load all of fetch, just to decode a data URL.
    fetch: 'undefined',
  },
  plugins: PLUGINS,
  logLevel: 'warning',
} satisfies BuildOptions;

/** The launcher reads the program as Latin-1, which is fastest. esbuild leaves regexes unescaped. */
function escapeNonAscii(path: string): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, readFileSync(path, 'utf8').replace(/[\x80-\uffff]/g, escape));
}

async function bundleForLauncher(entry: string, outfile: string): Promise<void> {
  await build({
    ...SCRIPT,
    entryPoints: [entry],
    outfile,
    banner: { js: `(function (require) {'use strict';` },
    footer: { js: '})' },
    plugins: [referToParts, ...PLUGINS],
  });
  escapeNonAscii(outfile);
}

/** The `hexink` that is installed: a launcher, the program with its code cache, and the parts. */
export async function bundleProgram(): Promise<void> {
  await Promise.all([
    bundleForLauncher('source/cli.ts', 'dist/program.js'),
    bundleForLauncher('source/cli/find-only.ts', 'dist/find.js'),
    ...Object.entries(PARTS).map(([name, part]) =>
      build({
        ...SCRIPT,
        stdin: { contents: partEntry(part), resolveDir: part.folder ?? '.' },
        outfile: `dist/${name}.part.cjs`,
        banner: { js: `'use strict';const provide = (modules) => (module.exports = modules);` },
      }),
    ),
  ]);
  copyFileSync('scripts/launcher.cjs', LAUNCHER);
  chmodSync(LAUNCHER, 0o755);
  await writeCodeCaches(LAUNCHER);
}

/** The same program as one file that needs nothing but Node. */
export async function bundleStandalone(notices: (contents: Metafile) => string): Promise<void> {
  const { metafile, outputFiles } = await build({
    ...SCRIPT,
    entryPoints: ['source/cli.ts'],
    outfile: STANDALONE,
    // Under a name with no extension, the file may be taken for a module, which has no `require`.
    banner: { js: `#!/usr/bin/env node\n'use strict';(function (require) {` },
    footer: { js: `})(typeof require === 'function' ? require : process.getBuiltinModule);` },
    metafile: true,
    write: false,
  });
  writeFileSync(STANDALONE, `${outputFiles[0]!.text}${notices(metafile).replace(/^/gm, '// ')}\n`);
  chmodSync(STANDALONE, 0o755);
}
