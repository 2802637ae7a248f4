import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';

const FOLDER = 'dist/library';
const PUBLIC_FILES = ['index', 'ink', 'library/types', 'library/errors'];

/** `hexink` and `hexink/ink`, which share their code and leave React and Ink to the caller. */
export async function bundleLibrary(): Promise<void> {
  rmSync(FOLDER, { recursive: true, force: true });
  await build({
    entryPoints: ['source/index.ts', 'source/ink.ts'],
    outdir: FOLDER,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    mainFields: ['module', 'main'],
    external: ['react', 'ink'],
    // For the CommonJS packages inside.
    banner: {
      js: `import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);`,
    },
    legalComments: 'none',
    logLevel: 'warning',
  });
  for (const name of PUBLIC_FILES) {
    const target = `${FOLDER}/${name}.d.ts`;
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, ts.transpileDeclaration(readFileSync(`source/${name}.ts`, 'utf8'), {}).outputText);
  }
}
