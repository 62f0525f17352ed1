import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript-eslint';
import { noCircles } from './scripts/no-circles.mjs';

const BELOW_AUTOCONFIG = ['container', 'database', 'declarations', 'mapper', 'support'];

/** What each layer may import. */
const LAYERS = {
  support: [],
  container: ['support'],
  database: ['support'],
  declarations: ['support'],
  mapper: ['database', 'declarations', 'support'],
  autoconfig: BELOW_AUTOCONFIG,
  starter: ['autoconfig', ...BELOW_AUTOCONFIG],
  cli: ['starter', 'autoconfig', ...BELOW_AUTOCONFIG],
};
const layers = Object.keys(LAYERS);

const zones = Object.entries(LAYERS).flatMap(([layer, allowed]) =>
  layers
    .filter((other) => other !== layer && !allowed.includes(other))
    .map((other) => ({
      target: `./${layer}`,
      from: `./${other}`,
      message: `${layer}/ may import only: ${allowed.join(', ') || 'nothing'}.`,
    })),
);

/** Optional peers, drivers, and libraries that take long to load. Code `require`s them where it first needs them. */
const LOADED_ON_FIRST_USE = [
  '^(better-sqlite3|ioredis|pg)$',
  '(-driver|/(create-target|engine|pager|redis-parts|run-migrations|run-plain|xml-reloader))$',
  '^node:(crypto|net)$',
  '^(@babel/parser|dotenv|fastest-levenshtein|get-tsconfig|iconv-lite|inversify|js-tokens|lossless-json)$',
  '^(lru-cache|picomatch|properties-file(/parser)?|resolve.exports|saxes|tinyglobby|web-tree-sitter|yaml)$',
];

const ASSIGNMENT_IN_EXPRESSION = {
  selector: 'AssignmentExpression:not(ExpressionStatement > *, ForStatement > .init, ForStatement > .update)',
  message: 'Give the assignment a statement of its own.',
};

export default defineConfig(
  { ignores: ['**/dist/', 'coverage/'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { 'import-x': importX, local: { rules: { 'no-circles': noCircles } } },
    settings: {
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js', '.mjs', '.json'] })],
    },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: layers.map((layer) => `${layer}/**/*.ts`),
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      curly: ['error', 'multi-line'],
      'no-multi-assign': 'error',
      'no-nested-ternary': 'error',
      'no-restricted-syntax': ['error', ASSIGNMENT_IN_EXPRESSION],
      'no-sequences': ['error', { allowInParentheses: false }],
      '@typescript-eslint/consistent-type-imports': [
        'error',
        { fixStyle: 'inline-type-imports', disallowTypeAnnotations: false },
      ],
      '@typescript-eslint/no-require-imports': ['error', { allow: LOADED_ON_FIRST_USE }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-import-type-side-effects': 'error',
      'import-x/no-duplicates': ['error', { 'prefer-inline': true }],
      'import-x/no-mutable-exports': 'error',
      'import-x/no-restricted-paths': ['error', { zones }],
      'local/no-circles': 'error',
    },
  },
  {
    files: ['samples/**'],
    rules: {
      'import-x/no-restricted-paths': [
        'error',
        { zones: layers.map((layer) => ({ target: './samples', from: `./${layer}` })) },
      ],
    },
  },
  { files: ['test/**', 'samples/**/*.test.ts'], languageOptions: { globals: globals.jest } },
  { files: ['**/*.js', '**/*.cjs', 'test/**'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);
