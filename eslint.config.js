import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const SOURCE = fileURLToPath(new URL('source', import.meta.url));
const KERNELS = 'source/engine/*/assembly/**';

const REACT = { regex: '^(react|ink|ink-text-input)$', message: 'Only ui knows React and Ink.' };

/** Imports run one way: ui, cli and library -> keymap -> commands -> engine. */
function layer(name, forbidden) {
  const patterns = [
    { regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: `${name} may not depend on this layer.` },
    REACT,
  ];
  return { files: [`source/${name}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

/** Holds every import of a folder, static or lazy, to the folders listed. */
const onlyImports = {
  meta: { schema: [{ type: 'array', items: { type: 'string' } }] },
  create(context) {
    const [allowed] = context.options;
    const check = ({ source }) => {
      if (!source?.value?.startsWith('.')) return;
      const target = relative(SOURCE, resolve(dirname(context.filename), source.value));
      if (target.startsWith('..') || allowed.some((folder) => target.startsWith(`${folder}/`))) return;
      context.report({ node: source, message: `This folder may import only ${allowed.join(', ')}.` });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};

/** What the subjects stand on knows none of them. */
function foundation(folder, ...beneath) {
  return {
    files: [`source/${folder}/**`],
    plugins: { hexink },
    rules: { 'hexink/only-imports': ['error', [folder, ...beneath, 'generated']] },
  };
}

const hexink = { rules: { 'only-imports': onlyImports } };
const ENGINE_FOUNDATIONS = ['engine/base', 'engine/document', 'engine/storage'];

/** `node:fs` is reached through two files, which keep the bytes of names. Only storage has the calls that write. */
function fileSystemRule(...forbidden) {
  const message = 'Read through engine/base/io/files.ts, and write through engine/storage/write-path.ts.';
  const selectors = forbidden.flatMap((pattern) => [
    `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)[source.value=${pattern}]`,
    `CallExpression[callee.name='require'][arguments.0.value=${pattern}]`,
  ]);
  return { 'no-restricted-syntax': ['error', ...selectors.map((selector) => ({ selector, message }))] };
}

const NODE_FS = '/^(node:)?fs(.promises)?$/';

export default defineConfig(
  { ignores: ['dist', 'source/generated'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ['{source,scripts,bench}/**/*.{ts,tsx}'],
    ignores: [KERNELS],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    files: ['**/*.{js,cjs}'],
    languageOptions: {
      globals: { process: 'readonly', console: 'readonly', URL: 'readonly', Buffer: 'readonly' },
    },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  // Control codes are this program's subject matter.
  { rules: { 'no-control-regex': 'off', eqeqeq: 'error' } },
  // AssemblyScript has real 64-bit literals.
  { files: [KERNELS], rules: { 'no-loss-of-precision': 'off' } },
  { files: ['source/**'], rules: fileSystemRule(NODE_FS, '/system-calls.js$/') },
  { files: ['source/engine/storage/**'], rules: fileSystemRule(NODE_FS) },
  {
    files: ['source/engine/base/io/files.ts', 'source/engine/storage/system-calls.ts'],
    rules: { 'no-restricted-syntax': 'off' },
  },
  layer('engine', ['commands', 'keymap', 'library', 'cli', 'ui']),
  layer('commands', ['keymap', 'library', 'cli', 'ui']),
  layer('keymap', ['cli', 'ui']),
  layer('cli', ['ui']),
  layer('library', ['cli', 'ui']),
  foundation('engine/base'),
  foundation('commands/core', ...ENGINE_FOUNDATIONS),
  foundation('ui/core', 'keymap', 'commands/core', ...ENGINE_FOUNDATIONS),
);
