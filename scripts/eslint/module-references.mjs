/** The text of a string literal, or of a template with nothing in it. */
export function literalText(node) {
  if (node?.type === 'TSLiteralType') return literalText(node.literal)
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0].value.cooked
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined
}

/** A rule's listeners that call `visit(id, node)` for every way in which a file can name a module. */
export function onModuleReference(visit) {
  const on = (sourceOf) => (node) => {
    const id = literalText(sourceOf(node))
    if (id !== undefined) visit(id, node)
  }
  const onCall = on((node) => node.arguments[0])
  return {
    'ImportDeclaration, ExportNamedDeclaration, ExportAllDeclaration, ImportExpression': on((node) => node.source),
    TSImportType: on((node) => node.source),
    TSExternalModuleReference: on((node) => node.expression),
    TSModuleDeclaration: on((node) => node.id),
    'CallExpression[callee.name="require"], CallExpression[callee.object.name="require"]': onCall,
  }
}
