import { render, type Language, type Rendered } from '../output/module'
import type { Block } from '../syntax/ast'
import { parsePython } from '../syntax/statements'
import type { Context } from './context'
import { referenceOf, valueOf } from './expressions'
import { Facts } from './facts'
import { Scope, boundNames } from './scope'
import { translateBlock } from './statements'

/** A type travels one call deeper with each pass. After this many, types only widen, so that they must come to rest. */
const FREE_PASSES = 20
const HOPEFUL_PASSES = 3

/** A notebook or a shell has these without making them. */
const IMPLIED = {
  spark: 'from pyspark.sql import SparkSession\nspark = SparkSession.builder.getOrCreate()',
  sc: 'from pyspark.sql import SparkSession\nsc = SparkSession.builder.getOrCreate().sparkContext',
}

export function translateProgram(block: Block, language: Language): Rendered {
  const facts = new Facts()
  const own = boundNames(block)
  const preludes = Object.entries(IMPLIED).map(([name, source]) => ({ name, block: parsePython(source) }))
  const headerLength = headerLengthOf(block)
  for (let pass = 1; ; pass++) {
    const prelude = preludes.flatMap(({ name, block: each }) =>
      !own.has(name) && facts.has(`implied ${name}`) ? each : [],
    )
    const context = newContext(facts, new Scope(facts, block, new Set([...own, ...boundNames(prelude)])))
    const header = context.statements(block.slice(0, headerLength))
    const lines = context.statements([...prelude, ...block.slice(headerLength)])
    const hoisted = context.scope.hoistedDeclarations()
    const body = hoisted.length > 0 ? [...hoisted, '', ...lines] : lines
    if (!facts.advance(pass >= FREE_PASSES)) return render({ header, body, names: context.names }, language)
    if (pass <= HOPEFUL_PASSES) facts.forgetUnknowns()
  }
}

/** How many statements are the comments and the docstring that head the file, above its imports. */
function headerLengthOf(block: Block): number {
  const first = block.findIndex(
    (each) => each.kind !== 'Comment' && !(each.kind === 'Expression' && each.value.kind === 'Str' && !each.echoes),
  )
  return block[first]?.kind === 'Import' ? first : 0
}

function newContext(facts: Facts, scope: Scope): Context {
  const context: Context = {
    facts,
    scope,
    names: new Set(),
    starred: [],
    loops: [],
    caught: [],
    value: (node, want) => valueOf(context, node, want),
    reference: (node, want) => referenceOf(context, node, want),
    statements: (block) => translateBlock(context, block),
  }
  return context
}
