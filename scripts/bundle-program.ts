import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build, type Metafile, type Plugin } from 'esbuild';

const PROGRAM = 'dist/hexink.cjs';
const LAUNCHER = 'dist/cli.cjs';

/**
 * Ink awaits at the top level, so esbuild must emit a module. Turning its imports of Node's built-ins into
 * `require` calls makes that output a plain script, and loads each built-in only when it is first needed.
 */
const requireBuiltIns: Plugin = {
  name: 'require-built-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path, namespace }) => {
      if (!isBuiltin(path)) return undefined;
      return namespace === 'built-in' ? { path, external: true } : { path, namespace: 'built-in' };
    });
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

const withoutDevtools: Plugin = {
  name: 'without-devtools',
  setup(bundler) {
    bundler.onLoad({ filter: /ink[\\/]build[\\/]devtools\.js$/ }, () => ({ contents: '' }));
  },
};

/** Builds the self-contained program, and the launcher that starts it from V8's code cache. */
export async function bundleProgram(): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: ['source/cli.ts'],
    outfile: PROGRAM,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    mainFields: ['module', 'main'],
    minify: true,
    metafile: true,
    legalComments: 'none',
    banner: {
      js: `#!/usr/bin/env node\n'use strict';const bundleUrl=require('url').pathToFileURL(__filename).href;`,
    },
    define: { 'process.env.NODE_ENV': '"production"', 'import.meta.url': 'bundleUrl', 'import.meta': '{}' },
    plugins: [requireBuiltIns, withoutDevtools],
    logLevel: 'warning',
  });
  copyFileSync('scripts/launcher.cjs', LAUNCHER);
  for (const path of [PROGRAM, LAUNCHER]) chmodSync(path, 0o755);

  // One real run compiles the functions that start-up needs; the launcher stores them as it exits.
  rmSync('dist/hexink.cache', { force: true });
  execFileSync(process.execPath, [LAUNCHER, 'package.json', '--batch', '-e', 'write 00', '-o', '-'], {
    env: { HEXINK_WRITE_CODE_CACHE: '1', HOME: 'dist' },
  });
  return metafile;
}
