import { isBuiltin } from 'node:module'
import { onModuleReference } from './module-references.mjs'

/** What a browser lacks. It has `SharedArrayBuffer` only under special headers. */
const GLOBALS = new Map([
  ['Buffer', 'Bytes'],
  ['BufferEncoding', 'Encoding, from host/bytes'],
  ['NodeJS', 'errorCode, or a type of the host'],
  ['SharedArrayBuffer', 'host.threads.sharedBuffer'],
  ['__dirname', 'host.wasm or codeOf'],
  ['__filename', 'codeOf'],
  ['clearImmediate', 'host.threads.breathe'],
  ['exports', 'export'],
  ['global', 'globalThis'],
  ['module', 'export'],
  ['process', 'host.system'],
  ['require', 'lazy, codeOf or host.modules'],
  ['setImmediate', 'host.threads.breathe'],
])

/** Keeps Node's modules and globals, and their types, out of code that must also run in a browser. */
export const noNode = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      module:
        '{{id}} is for lib/host, the command line and the network connectors. Use the host: see lib/host/index.ts.',
      global: '{{name}} is for lib/host, the command line and the network connectors. Use {{instead}}.',
    },
  },
  create(context) {
    const report = (node, name) => {
      if (GLOBALS.has(name)) context.report({ node, messageId: 'global', data: { name, instead: GLOBALS.get(name) } })
    }
    return {
      ...onModuleReference((id, node) => {
        if (isBuiltin(id) || id.startsWith('node:')) context.report({ node, messageId: 'module', data: { id } })
      }),
      'MemberExpression[object.name="globalThis"]': (node) => report(node, node.property.name ?? node.property.value),
      'Program:exit'() {
        const { through, variables } = context.sourceCode.scopeManager.globalScope
        for (const { identifier } of [...through, ...variables.flatMap((variable) => variable.references)]) {
          // A call of `require` is for the rule lazy-form to judge.
          if (identifier.name !== 'require' || identifier.parent.callee !== identifier)
            report(identifier, identifier.name)
        }
      },
    }
  },
}
