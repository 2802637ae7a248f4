import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { globSync } from 'tinyglobby';
import { expect, test } from 'vitest';

const foldersIn = (path) =>
  readdirSync(path, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? entry.name : []));

/** For each import of a value from one folder into another beside it: the two folders, and the file. */
async function importsBetweenFolders() {
  const { metafile } = await build({
    entryPoints: ['source/cli.ts', 'source/index.ts', 'source/ink.ts'],
    bundle: true,
    write: false,
    metafile: true,
    outdir: 'unused',
    platform: 'node',
    format: 'esm',
    splitting: true,
    packages: 'external',
    logLevel: 'silent',
  });
  return Object.entries(metafile.inputs).flatMap(([file, { imports }]) =>
    imports.flatMap(({ path, external }) => {
      const [from, to] = [file, path].map((name) => name.split('/').slice(0, -1));
      const depth = from.findIndex((name, index) => name !== to[index]) + 1;
      if (external || depth === 0 || depth > to.length) return [];
      return { from: from.slice(0, depth).join('/'), to: to.slice(0, depth).join('/'), file };
    }),
  );
}

test('no folder imports values from one that imports values from it, directly or not', async () => {
  const imports = await importsBetweenFolders();
  expect(imports).toContainEqual(expect.objectContaining({ from: 'source/ui', to: 'source/commands' }));
  const reachedFrom = (start) => {
    const reached = new Set([start]);
    for (const folder of reached) for (const { from, to } of imports) if (from === folder) reached.add(to);
    return reached;
  };
  const reached = new Map([...new Set(imports.map(({ to }) => to))].map((to) => [to, reachedFrom(to)]));
  expect(imports.filter(({ from, to }) => reached.get(to).has(from))).toEqual([]);
});

test('a subject on screen has commands of the same name, and each has its entry point', () => {
  const commands = foldersIn('source/commands').filter((name) => name !== 'core');
  const onScreen = foldersIn('source/ui').filter((name) => !['core', 'embedded'].includes(name));
  expect(commands).toEqual(expect.arrayContaining(onScreen));
  expect(commands.filter((name) => !existsSync(`source/commands/${name}/commands.ts`))).toEqual([]);
  expect(onScreen.filter((name) => !existsSync(`source/ui/${name}/feature.ts`))).toEqual([]);
});

test('a subject declares its state in its state.ts, and nowhere else', () => {
  const declaring = globSync('source/**/*.{ts,tsx}').filter((path) =>
    /= (document|view|editor|ui)State[<(]/.test(readFileSync(path, 'utf8')),
  );
  expect(declaring).toContain('source/commands/search/state.ts');
  expect(declaring.filter((path) => !path.endsWith('/state.ts'))).toEqual([]);
});

test('the tests of a layer lie in folders that the layer has', () => {
  const strays = ['engine', 'commands', 'ui', 'cli'].flatMap((layer) =>
    foldersIn(`test/${layer}`).filter((name) => !existsSync(`source/${layer}/${name}`)),
  );
  expect(strays).toEqual([]);
});
