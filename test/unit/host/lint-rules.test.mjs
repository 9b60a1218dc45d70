import assert from 'node:assert/strict'
import { ESLint } from 'eslint'

const eslint = new ESLint({ ruleFilter: ({ ruleId }) => ruleId.startsWith('architecture/') })

/** The rules that the project's own configuration finds broken, were this the text of the file. */
async function broken(text, filePath = 'lib/functions/string/example.ts') {
  const [{ messages }] = await eslint.lintText(text, { filePath })
  return [...new Set(messages.map(({ ruleId, message }) => ruleId?.replace('architecture/', '') ?? message))]
}

const lazily = (id, typed = id) => `const x = lazy<typeof import('${typed}')>(() => require('${id}'))`
const WAYS_TO_IMPORT = [
  (id) => `import { x } from '${id}'`,
  (id) => `import type { X } from '${id}'`,
  (id) => `import '${id}'`,
  (id) => `import x = require('${id}')`,
  (id) => `export { x } from '${id}'`,
  (id) => `export * from '${id}'`,
  (id) => `const x = import('${id}')`,
  (id) => `const x = import(\`${id}\`)`,
  (id) => `type X = import('${id}').X`,
  (id) => `declare module '${id}' {}`,
  lazily,
]

describe('the linter', () => {
  for (const way of WAYS_TO_IMPORT) {
    it(`sees ${way('…')}`, async () => {
      assert.deepEqual(await broken(way('../../data/x')), [])
      assert.deepEqual(await broken(way('../../sql/x')), ['layers'])
      assert.deepEqual(await broken(way('node:fs')), ['no-node'])
    })
  }

  it('finds the layer by where a path leads', async () => {
    for (const id of ['./../../sql/x', '../../../lib/sql/x', '../../index', 'flintframe', '../../host/node/index'])
      assert.deepEqual(await broken(`import '${id}'`), ['layers'], id)
    assert.deepEqual(await broken("import '../sql/x'"), [])
    assert.deepEqual(await broken('', 'lib/unheard-of/example.ts'), ['layers'])
  })

  it("keeps Node's globals to the host, the command line and the connectors", async () => {
    const uses = [
      'process.pid',
      'let x: Buffer',
      '__dirname',
      'globalThis.process',
      "require.resolve('./x')",
      "import 'fs'",
    ]
    for (const use of uses) {
      for (const folder of ['data', 'host', 'port', 'report', 'testing'])
        assert.deepEqual(await broken(use, `lib/${folder}/example.ts`), ['no-node'], `${use} in ${folder}`)
      for (const folder of ['host/node', 'cli', 'connect/transport'])
        assert.deepEqual(await broken(use, `lib/${folder}/example.ts`), [], `${use} in ${folder}`)
    }
    assert.deepEqual(await broken('const { process } = x; process.pid; catalog.require(name)'), [])
  })

  it('takes require only where its path and its type agree', async () => {
    const wrong = [lazily('./a', './b'), "require('./a') as typeof import('./a')", "lazy(() => require('./a'))"]
    for (const text of [...wrong, "lazy<typeof import('./a')>(() => require(name))"])
      assert.deepEqual(await broken(text), ['lazy-form'], text)
  })
})
