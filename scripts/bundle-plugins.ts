import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { join } from 'node:path';
import type { Plugin } from 'esbuild';

const require = createRequire(import.meta.url);

/** Module text that exports these properties of `object`, such that the bundler can drop the unused ones. */
export function reExport(names: readonly string[], object: string): string {
  const lines = names
    .filter((name) => /^[a-z]\w*$/i.test(name))
    .map((name) => `const _${name} = /* @__PURE__ */ pick('${name}'); export { _${name} as ${name} };`);
  return [`const pick = (name) => ${object}[name];`, ...lines].join('\n');
}

/**
 * Ink awaits at the top level, so esbuild must emit a module. Turning its imports of Node's built-ins into
 * `require` calls makes that output a plain script, and loads each built-in only when it is first needed.
 */
export const requireBuiltIns: Plugin = {
  name: 'require-built-ins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path, kind }) => {
      if (!isBuiltin(path)) return undefined;
      if (kind === 'require-call') return { path, external: true };
      return { path: path.replace(/^node:/, ''), namespace: 'built-in' };
    });
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => {
      const names = Object.keys(require(`node:${path}`) as object);
      const contents = `const load = () => require('node:${path}');
        export default /* @__PURE__ */ load();
        ${reExport(names, 'load()')}`;
      return { contents };
    });
  },
};

export const withoutDevtools: Plugin = {
  name: 'without-devtools',
  setup(bundler) {
    bundler.onLoad({ filter: /ink[\\/]build[\\/]devtools\.js$/ }, () => ({ contents: '' }));
  },
};

/**
 * meow can find and tidy a package.json, which hexink never asks of it, but merely loading that code takes
 * a fifth of the start-up. This lets the bundler drop it.
 */
export const leanMeow: Plugin = {
  name: 'lean-meow',
  setup(bundler) {
    bundler.onLoad({ filter: /meow[\\/]build[\\/](options|dependencies)\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8')
        .replace(/options\.pkg \?\? readPackageUpSync\(\{[^]*?\}\)\?\.packageJson/, 'options.pkg')
        .replace('normalizePackageData(pkg);', '')
        .replace(
          /^((?:var|const) \w+ = )(require[\w$]*\(\)|getDefaultExportFromCjs\()/gm,
          '$1/* @__PURE__ */ $2',
        )
        .replace(/^(promisify\(execFile\)|import \{ execFile \} from .*);$/gm, '')
        .replace(
          /^import ([\w$]+), \{ createRequire \} from 'node:module';$/m,
          'const $1 = {}, createRequire = undefined;',
        ),
    }));
  },
};

/** The JSON formatter builds tables as it loads, and hexink only ever parses. */
export const withoutJsonFormatter: Plugin = {
  name: 'without-json-formatter',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/impl\/(format|edit)$/ }, ({ path, resolveDir }) =>
      resolveDir.includes('jsonc-parser')
        ? { path: join(resolveDir, `${path}.js`), sideEffects: false }
        : undefined,
    );
  },
};
