import { dirname, relative, resolve, sep } from 'node:path'
import { onModuleReference } from './module-references.mjs'

/** A folder of `root` imports from its own row of `rows` and those before it. Files in `root` itself stand on top. */
export const layers = {
  meta: {
    type: 'problem',
    schema: false,
    messages: {
      upwards: '{{from}} cannot import {{to}}: imports point down the layers. See docs/architecture.md.',
      unlisted: 'The folder {{from}} has no place among the layers. Give it one in eslint.config.mjs.',
      platform: "Use host/index: one platform's implementation is for the host alone.",
    },
  },
  create(context) {
    const [{ root, rows }] = context.options
    const partsOf = (path) => relative(root, path).split(sep)
    const rowOf = (name) => rows.findIndex((row) => row.includes(name))
    const [from, ...rest] = partsOf(context.filename)
    if (rest.length === 0) return {}
    if (rowOf(from) < 0) return { Program: (node) => context.report({ node, messageId: 'unlisted', data: { from } }) }
    return onModuleReference((id, node) => {
      const isOwnPackage = /^flintframe($|\/)/.test(id)
      if (!isOwnPackage && !id.startsWith('.')) return
      const [to, next] = isOwnPackage ? [id] : partsOf(resolve(dirname(context.filename), id))
      if (to === 'host' && next === 'node' && from !== 'host') context.report({ node, messageId: 'platform' })
      // The top row is made of programs that use the package as anyone would, through its entry points.
      const row = rowOf(to) < 0 ? rows.length - 1 : rowOf(to)
      if (row > rowOf(from)) context.report({ node, messageId: 'upwards', data: { from, to } })
    })
  },
}
