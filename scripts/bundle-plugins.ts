import { createRequire, isBuiltin } from 'node:module';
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
      // Every run imports from `os`, and few call it.
      const late = path === 'os' ? ['userInfo'] : [];
      const contents = `const load = () => require('node:${path}');
        export default /* @__PURE__ */ load();
        ${late.map((name) => `export const ${name} = (...args) => load().${name}(...args);`).join('')}
        ${reExport(
          names.filter((name) => !late.includes(name)),
          'load()',
        )}`;
      return { contents };
    });
  },
};
