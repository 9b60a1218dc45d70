// Spark's harness sorts a result's lines unless its analyzed plan is sorted. The suite holds those plans as text.

const UNSORTING = /^(Join|Aggregate|Generate|Sample|Distinct)\b/
const SORTED = /^(Describe(Table|Query|Column|Relation)|Sort \[.*\], true\b)/

/** The suite withholds the plans that hold a date or a random value. There, an outermost ORDER BY decides. */
export function isSortedPlan(planText, sql) {
  if (planText === undefined || planText.startsWith('[Analyzer test output redacted')) return hasOutermostOrder(sql)
  const nodes = planText.split('\n').flatMap((line, i) => {
    const indent = i === 0 ? '' : /^(?:[: ] {2})*[+:]- /.exec(line)?.[0]
    return indent === undefined ? [] : [{ depth: indent.length / 3, text: line.slice(indent.length) }]
  })
  return isSortedAt(nodes, 0)
}

function isSortedAt(nodes, at) {
  const { depth, text } = nodes[at]
  if (UNSORTING.test(text)) return false
  if (SORTED.test(text)) return true
  // The plans of subquery expressions stand two levels deeper, and are not children.
  for (let i = at + 1; i < nodes.length && nodes[i].depth > depth; i++)
    if (nodes[i].depth === depth + 1 && isSortedAt(nodes, i)) return true
  return false
}

function hasOutermostOrder(sql) {
  let outer = sql.replace(/'(?:[^'\\]|\\.)*'|--.*/g, '')
  for (let before; before !== outer;) [before, outer] = [outer, outer.replace(/\([^()]*\)/g, ' ')]
  return /\border\s+by\b/i.test(outer)
}
