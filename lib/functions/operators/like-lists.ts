import { STRING } from '../../data/types/data-types'
import type { Expr } from '../../plan/expression'
import { defineRewrite, type ExprBuilder, type RewriteFunction } from '../definition'

function joined(operator: string, tests: readonly Expr[], build: ExprBuilder): Expr {
  if (tests.length === 1) return tests[0]
  const half = tests.length >> 1
  return build.call(operator, joined(operator, tests.slice(0, half), build), joined(operator, tests.slice(half), build))
}

/** LIKE with a list of constant patterns, which Spark names and types apart from the ORs and ANDs that it means. */
function likeList(name: string, doc: string, example: string): RewriteFunction {
  return defineRewrite({
    name,
    doc,
    examples: { [`'flint' ${name.toUpperCase()} ('f%', '%x')`]: example },
    params: 'str, pattern, ...patterns',
    args: [STRING],
    display: ([text]) => `${name.replaceAll(' ', '')}(${text})`,
    rewrite({ args: [text, ...patterns] }, build) {
      const matches = patterns.map((pattern) => build.call('like', text, pattern))
      const tests = name.startsWith('not') ? matches.map((match) => build.call('not', match)) : matches
      return { ...joined(name.endsWith('all') ? 'and' : 'or', tests, build), nullable: true }
    },
  })
}

export const likeAny = likeList('like any', 'Whether the text matches one of the patterns.', 'true')
export const likeAll = likeList('like all', 'Whether the text matches all of the patterns.', 'false')
export const notLikeAny = likeList('not like any', 'Whether the text fails one of the patterns.', 'true')
export const notLikeAll = likeList('not like all', 'Whether the text fails all of the patterns.', 'false')
