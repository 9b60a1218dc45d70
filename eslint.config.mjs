import js from '@eslint/js'
import globals from 'globals'
import tseslint from 'typescript-eslint'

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

const layerRules = LAYERS.slice(0, -1).flatMap((row, index) => {
  const above = `^([.][.].)+(${LAYERS.slice(index + 1)
    .flat()
    .join('|')})\\x2f`
  const message = 'Imports point down the layers: see docs/architecture.md.'
  return row.map((folder) => ({
    files: [`lib/${folder}/**/*.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: above, message }] }],
      'no-restricted-syntax': [
        'error',
        { selector: `CallExpression[callee.name="require"] > Literal[value=/${above}/]`, message },
      ],
    },
  }))
})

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
  layerRules,
)
