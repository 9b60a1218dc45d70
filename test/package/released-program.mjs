// Writes the TypeScript program that uses all of a release: it calls each overload of each function and member with
// the fewest and the most arguments, of the released types, spells out every options object, and reads every property.
// The program imports today's package, so it compiles only while all of that is still accepted.
import ts from 'typescript'

const { SymbolFlags, TypeFlags, ModifierFlags, SignatureKind } = ts
const printer = ts.createPrinter()
const PRINTING = ts.NodeBuilderFlags.NoTruncation | ts.NodeBuilderFlags.UseAliasDefinedOutsideCurrentScope

/** Classes that an entry point exports with `export type`. */
const TYPE_ONLY = ['Builder']

const classDeclarationOf = (symbol) => symbol?.declarations?.find(ts.isClassDeclaration)
const flagsOf = (symbol) => (symbol.declarations?.[0] ? ts.getCombinedModifierFlags(symbol.declarations[0]) : 0)
const angled = (items) => (items.length > 0 ? `<${items.join(', ')}>` : '')

/**
 * `file` holds a release's declarations. `pathOfClass` finds today's module for a class that no entry point exports.
 * Gives the program's text, whose uses are one a line and end in a comment that names them, and the values that must
 * exist at run time, each as an entry point and a path of keys.
 */
export function releasedProgram(checker, file, pathOfClass) {
  const uses = []
  const values = []
  /** Today's name for each class: a program passes today's instances around, whichever release it was written for. */
  const classes = new Map()

  const print = (node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, file)
      .replace(/\s+/g, ' ')
      .replace(/\bthis\b(?!:)/g, 'typeof self')
  const textOf = (type) => print(checker.typeToTypeNode(type, file, PRINTING))
  const isReleased = (symbol) => symbol?.declarations?.[0]?.getSourceFile() === file
  const resolved = (symbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
  const typeParametersOf = (symbol) => symbol.declarations.find((node) => node.typeParameters)?.typeParameters ?? []

  function use(label, { generics = [], self }, parameters, result, body) {
    const all = [...(self ? [`self: ${self}`] : []), ...parameters]
    uses.push(`void function ${angled(generics)}(${all.join(', ')}): ${result} { return ${body} } // ${label}`)
  }

  /** The object types that can be written as a literal, among a parameter's types or those of its elements. */
  function optionTypesOf(type, isRest) {
    if (type.isUnion()) return type.types.flatMap((member) => optionTypesOf(member, isRest))
    if (isRest) {
      const isList = checker.isArrayType(type) || checker.isTupleType(type)
      return isList ? checker.getTypeArguments(type).flatMap((element) => optionTypesOf(element, false)) : []
    }
    const isPlain = type.flags & TypeFlags.Object && !classDeclarationOf(type.symbol) && !classes.has(type.symbol)
    const members = isPlain && type.getCallSignatures().length === 0 ? type.getProperties() : []
    const isData = members.every(({ flags, name }) => flags & SymbolFlags.Property && !name.startsWith('__@'))
    return members.length > 0 && isData && !checker.isTupleType(type) ? [type] : []
  }

  function useSignature(label, scope, callee, signature) {
    const declaration = checker.signatureToSignatureDeclaration(signature, ts.SyntaxKind.CallSignature, file, PRINTING)
    const own = declaration.typeParameters ?? []
    const receiver = declaration.parameters.find(({ name }) => name.escapedText === 'this')
    const inner = {
      generics: [...(scope.generics ?? []), ...own.map((node) => print({ ...node, default: undefined }))],
      self: receiver ? print(receiver.type) : scope.self,
    }
    const parameters = declaration.parameters
      .filter((node) => node !== receiver)
      .map(({ dotDotDotToken, questionToken, type }, i) => {
        const name = `${dotDotDotToken ? '...' : ''}a${i}`
        const isOptional = questionToken || (dotDotDotToken && ts.isArrayTypeNode(type))
        return { name, isOptional, text: `${name}${questionToken ? '?' : ''}: ${print(type)}` }
      })
    const names = parameters.map(({ name }) => name)
    const result = ts.isTypePredicateNode(declaration.type) ? 'unknown' : print(declaration.type)
    const explicit = angled(own.map(({ name }) => name.escapedText))
    const given = parameters.map(({ text }) => text)
    const call = (args) => use(label, inner, given, result, `${callee}${explicit}(${args.join(', ')})`)
    call(names)
    const needed = names.filter((_, i) => !parameters[i].isOptional)
    if (needed.length < names.length) call(needed)
    // An object with a key that its parameter has lost is refused only when it is written out.
    signature.parameters.forEach((symbol, i) => {
      const isRest = Boolean(symbol.valueDeclaration?.dotDotDotToken)
      for (const type of optionTypesOf(checker.getTypeOfSymbol(symbol), isRest)) {
        const keys = type.getProperties().map(({ name }) => JSON.stringify(name))
        const literal = `{ ${keys.map((key) => `${key}: some$<${textOf(type)}>()[${key}]`).join(', ')} }`
        if (!isRest || i === names.length - 1) call(names.with(i, literal))
      }
    })
  }

  /** Calls `expression` and reads or calls its members, as its released `type` allows. */
  function useValue(label, scope, expression, type, at) {
    for (const signature of type.getCallSignatures()) useSignature(label, scope, expression, signature)
    for (const signature of checker.getSignaturesOfType(type, SignatureKind.Construct)) {
      const isAbstract = flagsOf(type.symbol ?? {}) & ModifierFlags.Abstract
      const access = signature.declaration ? ts.getCombinedModifierFlags(signature.declaration) : 0
      if (!isAbstract && !(access & ModifierFlags.NonPublicAccessibilityModifier))
        useSignature(`new ${label}`, scope, `new ${expression}`, signature)
    }
    for (const member of type.getProperties().filter(isReleased)) {
      if (flagsOf(member) & ModifierFlags.NonPublicAccessibilityModifier || member.name === 'prototype') continue
      const known = /^__@(\w+)/.exec(member.name)?.[1]
      if (known && !(known in Symbol)) continue
      const access = known ? `[Symbol.${known}]` : `[${JSON.stringify(member.name)}]`
      // An instance's fields are not on its prototype.
      const isThere = at && (!scope.self || member.flags & (SymbolFlags.Method | SymbolFlags.Accessor))
      const path = isThere && !(flagsOf(member) & ModifierFlags.Abstract) && [...at, Symbol[known] ?? member.name]
      if (path && !(member.flags & SymbolFlags.Optional)) values.push(path)
      useMember(`${label}.${known ?? member.name}`, scope, expression + access, member, path)
    }
  }

  function useMember(label, scope, expression, symbol, at) {
    const type = checker.getTypeOfSymbol(symbol)
    const isAnonymous = type.objectFlags & ts.ObjectFlags.Anonymous && !type.aliasSymbol && isReleased(type.symbol)
    const isCallable = type.getCallSignatures().length + type.getConstructSignatures().length > 0
    if (isCallable || isAnonymous) useValue(label, scope, expression, type, at)
    else use(label, scope, [], textOf(type), expression)
    const isField = scope.self && symbol.flags & (SymbolFlags.Property | SymbolFlags.SetAccessor)
    if (isField && !(flagsOf(symbol) & ModifierFlags.Readonly))
      use(`${label} =`, scope, [`value: ${textOf(type)}`], 'unknown', `(${expression} = value)`)
  }

  function useInstance(label, symbol, at) {
    const parameters = typeParametersOf(symbol)
    const generics = parameters.map((node) => node.getText())
    const self = symbol.name + angled(parameters.map(({ name }) => name.text))
    useValue(label, { generics, self }, 'self', checker.getDeclaredTypeOfSymbol(symbol), at)
    const [base] = checker.getDeclaredTypeOfSymbol(symbol).getBaseTypes() ?? []
    const isPublic = base && (!isReleased(base.symbol) || classes.get(base.symbol)?.entry)
    if (isPublic) use(`${label} extends ${base.symbol.name}`, { generics, self }, [], textOf(base), 'self')
  }

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(file)).flatMap((namespace) => {
    const entry = namespace.name.replace('_', '/')
    return checker.getExportsOfModule(namespace).map((alias) => ({ entry, name: alias.name, symbol: resolved(alias) }))
  })

  for (const { entry, name, symbol } of exported.filter(({ symbol }) => symbol.flags & SymbolFlags.Type)) {
    const declared = checker.getDeclaredTypeOfSymbol(symbol).symbol
    const hasValue = symbol.flags & SymbolFlags.Value
    if (isReleased(declared) && hasValue && !classes.has(declared)) classes.set(declared, { entry, name, path: entry })
  }
  for (const { name } of file.statements.filter(ts.isClassDeclaration)) {
    const [symbol, plain] = [checker.getSymbolAtLocation(name), name.text.replace(/\$\d+$/, '')]
    if (!classes.has(symbol) && pathOfClass(plain)) classes.set(symbol, { name: plain, path: pathOfClass(plain) })
  }

  for (const { entry, name, symbol } of exported) {
    const [label, expression] = [`${entry}: ${name}`, `${entry.replace('/', '$')}$.${name}`]
    if (symbol.flags & SymbolFlags.Type) {
      const parameters = typeParametersOf(symbol)
      const [generics, args] = [
        parameters.map((node) => node.getText()),
        angled(parameters.map(({ name }) => name.text)),
      ]
      const [then, now] = [symbol.name + args, expression + args]
      // An interface may gain members, and a union may gain cases.
      const [from, to] = symbol.flags & SymbolFlags.TypeAlias ? [then, now] : [now, then]
      use(`${label} (the type)`, { generics }, [`value: ${from}`], to, 'value')
    }
    if (!(symbol.flags & SymbolFlags.Value) || TYPE_ONLY.includes(name)) continue
    values.push([entry, name])
    if (!(symbol.flags & SymbolFlags.Module)) useMember(label, {}, expression, symbol, [entry, name])
    else {
      const whole = `typeof ${symbol.name.replace('_', '$')}$`
      use(label, {}, [], whole, expression)
      for (const member of checker.getExportsOfModule(symbol))
        if (resolved(member).flags & SymbolFlags.Value) values.push([entry, name, member.name])
    }
  }
  for (const [symbol, { entry, name }] of classes) {
    const hasPrototype = entry && classDeclarationOf(symbol) && !TYPE_ONLY.includes(name)
    if (entry || !(flagsOf(symbol) & ModifierFlags.Abstract))
      useInstance(name, symbol, hasPrototype && [entry, name, 'prototype'])
  }

  const declarations = file.statements.flatMap((statement) => {
    if (ts.isModuleDeclaration(statement) || ts.isExportDeclaration(statement)) return []
    const isType = ts.isClassDeclaration(statement) || ts.isInterfaceDeclaration(statement)
    const symbol = isType && checker.getSymbolAtLocation(statement.name)
    if (!classes.has(symbol)) return [statement.getText()]
    const isFirst = statement === symbol.declarations.find((node) => !ts.isVariableDeclaration(node))
    if (!isFirst) return []
    const parameters = typeParametersOf(symbol)
    const now = `import(${JSON.stringify(classes.get(symbol).path)}).${classes.get(symbol).name}`
    const [generics, args] = [(node) => node.getText(), ({ name }) => name.text].map((f) => angled(parameters.map(f)))
    const value = classDeclarationOf(symbol) ? [`declare const ${symbol.name}: typeof ${now}`] : []
    return [`type ${symbol.name}${generics} = ${now}${args}`, ...value]
  })
  const imports = [...new Set(exported.map(({ entry }) => entry))].map(
    (entry) => `import * as ${entry.replace('/', '$')}$ from '${entry}'`,
  )
  return { text: [...imports, 'declare function some$<T>(): T', ...declarations, ...uses].join('\n'), values }
}
