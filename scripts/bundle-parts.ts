// Reading and decoding code costs start-up time even if it never runs. So the program keeps its large
// libraries in parts of their own, which load when they are first needed.
import { resolve } from 'node:path';
import type { Plugin } from 'esbuild';
import { reExport } from './bundle-plugins.js';

interface Part {
  readonly modules: readonly string[];
  /** For code of our own: the folder that imports the modules by these names. They share no class or state with the rest. */
  readonly folder?: string;
  /** It awaits at the top level, and so can only be imported, not required. */
  readonly isAsync?: boolean;
}

export const PARTS: Readonly<Record<string, Part>> = {
  ink: { modules: ['ink', 'ink-text-input', 'react', 'react/jsx-runtime', 'chalk'], isAsync: true },
  iconv: { modules: ['iconv-lite'] },
  pdf: { modules: ['pdf-lib'] },
  decoders: { modules: ['./readers/all-readers.js'], folder: 'source/engine/compression' },
  yaml: { modules: ['yaml'] },
  templates: { modules: ['#template-texts'] },
  glob: { modules: ['tinyglobby'] },
  capstone: { modules: ['#capstone'] },
};

/** The entry point of a part. Its file exports the list of its modules, or a promise of that. */
export function partEntry({ modules, isAsync }: Part): string {
  const list = modules.map((name) => `${isAsync ? 'import' : 'require'}('${name}')`).join(', ');
  return isAsync ? `provide(Promise.all([${list}]));` : `provide([${list}]);`;
}

/** Replaces each module of a part by a stand-in that takes its exports from the part's file. */
export const referToParts: Plugin = {
  name: 'refer-to-parts',
  setup(bundler) {
    for (const [file, { modules, folder, isAsync }] of Object.entries(PARTS)) {
      const filter = new RegExp(`^(${modules.join('|')})$`);
      bundler.onResolve({ filter }, ({ path, kind }) => ({ path, namespace: file, pluginData: kind }));
      bundler.onLoad({ filter, namespace: file }, async ({ path, pluginData }) => {
        const loaded = `(${isAsync ? 'await ' : ''}require('./${file}.part.cjs'))[${modules.indexOf(path)}]`;
        if (pluginData === 'require-call') return { contents: `module.exports = ${loaded};` };
        const names = Object.keys((await import(folder ? resolve(folder, path) : path)) as object);
        return { contents: `const loaded = ${loaded};\n${reExport(names, 'loaded')}` };
      });
    }
    bundler.onResolve({ filter: /\.part\.cjs$/ }, ({ path }) => ({ path, external: true }));
  },
};
