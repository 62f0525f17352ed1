import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript-eslint';

/** What each folder of src/ may import. */
const LAYERS = {
  support: [],
  container: ['support'],
  database: ['support'],
  mapper: ['database', 'support'],
  autoconfig: ['container', 'database', 'mapper', 'support'],
  starter: ['autoconfig', 'container', 'database', 'mapper', 'support'],
};

const zones = Object.entries(LAYERS).map(([layer, allowed]) => ({
  target: `./src/${layer}`,
  from: './src',
  except: [layer, ...allowed].map((name) => `./${name}`),
  message: `${layer}/ may import only: ${allowed.join(', ') || 'nothing'}.`,
}));

export default defineConfig(
  { ignores: ['**/dist/'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.js', '.mjs'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js', '.mjs', '.json'] })],
    },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-import-type-side-effects': 'error',
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
    },
  },
  {
    files: ['samples/**'],
    rules: { 'import-x/no-restricted-paths': ['error', { zones: [{ target: './samples', from: './src' }] }] },
  },
  { files: ['test/**', 'samples/**/*.test.ts'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.js', '**/*.cjs', 'test/**'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);
