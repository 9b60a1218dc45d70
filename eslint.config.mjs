import { fileURLToPath } from 'node:url'
import js from '@eslint/js'
import globals from 'globals'
import tseslint from 'typescript-eslint'
import architecture from './scripts/eslint/plugin.mjs'

/** From the bottom up. A folder imports from its own row and the rows before it. */
const LAYERS = [
  ['host'],
  ['data'],
  ['threads'],
  ['plan', 'conf'],
  ['semantics'],
  ['records'],
  ['storage'],
  ['scheduler'],
  ['functions'],
  ['rdd'],
  ['formats'],
  ['execution'],
  ['tables'],
  ['planner'],
  ['connect'],
  ['sql'],
  ['cli', 'port', 'testing', 'report'],
]

/** Where Node may be used: the host's implementation, the command line and the network connectors. */
const NODE_FILES = [
  'lib/host/node/**',
  'lib/cli/**',
  'lib/connect/transport/**',
  'lib/formats/jdbc/postgres/**',
  'lib/storage/s3/s3-requests.ts',
]

export default tseslint.config(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      // `require` is how a synchronous API loads a heavy module on first use.
      '@typescript-eslint/no-require-imports': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['lib/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
    },
  },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  {
    files: ['lib/**/*.{ts,mts}'],
    plugins: { architecture },
    rules: {
      'architecture/layers': ['error', { root: fileURLToPath(new URL('lib', import.meta.url)), rows: LAYERS }],
      'architecture/lazy-form': 'error',
      'architecture/no-node': 'error',
    },
  },
  { files: NODE_FILES, rules: { 'architecture/no-node': 'off' } },
)
