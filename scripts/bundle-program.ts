import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, type BuildOptions, type Metafile } from 'esbuild';
import { partEntry, PARTS, referToParts } from './bundle-parts.js';
import { leanMeow, requireBuiltIns, withoutDevtools } from './bundle-plugins.js';

const LAUNCHER = 'dist/cli.cjs';
const STANDALONE = 'dist/hexink.cjs';

const PLUGINS = [requireBuiltIns, withoutDevtools, leanMeow];

const SCRIPT = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'esm',
  mainFields: ['module', 'main'],
  minify: !process.env.HEXINK_DEBUG,
  legalComments: 'none',
  define: { 'process.env.NODE_ENV': '"production"', 'import.meta.url': '"file:///"', 'import.meta': '{}' },
  plugins: PLUGINS,
  logLevel: 'warning',
} satisfies BuildOptions;

/** One real run compiles the functions that start-up needs; the launcher stores them as it exits. */
function writeCodeCache(): void {
  const folder = mkdtempSync(join(tmpdir(), 'hexink-build-'));
  const file = join(folder, 'sample');
  writeFileSync(file, 'sample');
  rmSync('dist/program.cache', { force: true });
  const commands = ['find 61', 'goto 1', 'write 00', 'save'].flatMap((command) => ['-e', command]);
  execFileSync(process.execPath, [LAUNCHER, file, '--batch', ...commands], {
    env: { HEXINK_WRITE_CODE_CACHE: '1', HOME: folder },
  });
  rmSync(folder, { recursive: true });
}

/** The `hexink` that is installed: a launcher, the program with its code cache, and the parts. */
export async function bundleProgram(): Promise<void> {
  await Promise.all([
    build({
      ...SCRIPT,
      entryPoints: ['source/cli.ts'],
      outfile: 'dist/program.js',
      banner: { js: `(function (require) {'use strict';` },
      footer: { js: '})' },
      plugins: [referToParts, ...PLUGINS],
    }),
    ...Object.entries(PARTS).map(([name, part]) =>
      build({
        ...SCRIPT,
        stdin: { contents: partEntry(part), resolveDir: '.' },
        outfile: `dist/${name}.part.cjs`,
        banner: { js: `'use strict';const provide = (modules) => (module.exports = modules);` },
      }),
    ),
  ]);
  copyFileSync('scripts/launcher.cjs', LAUNCHER);
  chmodSync(LAUNCHER, 0o755);
  writeCodeCache();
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
