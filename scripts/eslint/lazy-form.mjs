import { literalText } from './module-references.mjs'

const FORM = "lazy<typeof import('./x')>(() => require('./x'))"

/** Whether this `require` call is the whole body of the function given to `lazy`. */
function isInLazy(call) {
  const { parent } = call
  return parent.type === 'ArrowFunctionExpression' && parent.body === call && parent.parent.callee?.name === 'lazy'
}

/** The compiler cannot see into `require`. So it has one form, in which the type names the very module that is loaded. */
export const lazyForm = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      form: `Load on first use as ${FORM}.`,
      mismatch: "This loads '{{id}}', so its type must be typeof import('{{id}}').",
    },
  },
  create: (context) => ({
    'CallExpression[callee.name="require"]'(node) {
      const id = literalText(node.arguments[0])
      if (id === undefined || !isInLazy(node)) return context.report({ node, messageId: 'form' })
      const type = node.parent.parent.typeArguments?.params[0]
      const imported = type?.type === 'TSTypeQuery' ? type.exprName : undefined
      if (imported?.type !== 'TSImportType' || imported.qualifier || literalText(imported.source) !== id)
        context.report({ node, messageId: 'mismatch', data: { id } })
    },
  }),
}
