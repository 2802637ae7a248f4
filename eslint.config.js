import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const KERNELS = 'source/engine/*/assembly/**';

/** Imports run one way: ui and cli -> keymap -> commands -> engine. */
function layer(name, forbidden) {
  const patterns = [
    { regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: `${name} may not depend on this layer.` },
    { regex: '^(react|ink|ink-text-input)$', message: 'Only ui knows React and Ink.' },
  ];
  return { files: [`source/${name}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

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
);
