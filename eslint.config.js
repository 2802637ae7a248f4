import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import typescript from 'typescript-eslint';

const KERNELS = 'source/engine/kernels/assembly/**';

/** Imports run one way: ui and cli -> keymap -> commands -> engine. */
function layer(name, forbidden) {
  const patterns = [
    { regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: `${name} may not depend on this layer.` },
    { regex: '^(react|ink|ink-text-input)$', message: 'Only ui knows React and Ink.' },
  ];
  return { files: [`source/${name}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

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
  layer('engine', ['commands', 'keymap', 'library', 'cli', 'ui']),
  layer('commands', ['keymap', 'library', 'cli', 'ui']),
  layer('keymap', ['cli', 'ui']),
  layer('cli', ['ui']),
  layer('library', ['cli', 'ui']),
);
