import { isFunctionsModule } from '../library/spark'
import { NOTHING, atom, braced, helper } from '../output/code'
import { plainText, problemMark, sourceLine } from '../output/marks'
import type { Block, Statement, StatementOf } from '../syntax/ast'
import { NONE, UNPORTED } from '../types'
import { declaration, translateAssign, translateDelete, translateUpdate } from './assignments'
import { Unportable, notPorted, type Context } from './context'
import {
  blockLines,
  guarded,
  translateAssert,
  translateFor,
  translateIf,
  translateRaise,
  translateTry,
  translateWhile,
  translateWith,
} from './control'
import { shapeArguments } from './conversions'
import { translateClass, translateDef } from './definitions'
import { docComment } from './functions'
import { placed } from './mixing'
import { recordStatements } from './records'
import { boundNames, safeName } from './scope'
import { bindName } from './targets'

export function translateBlock(context: Context, block: Block): string[] {
  const lines: string[] = []
  let [wantsBlank, previous]: [boolean, Statement | undefined] = [false, undefined]
  for (const statement of block) {
    const own = guarded(statementLines(context, statement))
    const isTrailing =
      statement.kind === 'Comment' &&
      statement.trails &&
      previous?.kind !== 'Comment' &&
      previous?.line === statement.line
    wantsBlank ||= Boolean(statement.followsBlank)
    if (own.length === 0) continue
    if (isTrailing) lines[lines.length - 1] += ` ${own[0]}`
    else lines.push(...(wantsBlank && lines.length > 0 ? [''] : []), ...located(own, statement))
    ;[wantsBlank, previous] = [false, statement]
  }
  return lines
}

function located([first, ...rest]: readonly string[], { line }: Statement): string[] {
  return [first.replace(/^ */, (indent) => indent + sourceLine(line)), ...rest]
}

function statementLines(context: Context, statement: Statement): string[] {
  try {
    return translate(context, statement)
  } catch (error) {
    // The names that it would have bound stand for what was not ported, so that their uses are not reported again.
    const { text } = notPorted(statement, error)
    const names = [...boundNames([statement])]
    const patterns = names.map((name) => bindName(context, name, UNPORTED, statement))
    return patterns.length === 0
      ? [text]
      : patterns.flatMap((pattern, i) => declaration(pattern, i === 0 ? text : patterns[0].text))
  }
}

function translate(context: Context, node: Statement): string[] {
  switch (node.kind) {
    case 'Comment':
      return node.line === 1 && node.text.startsWith('!') ? [] : [`//${plainText(node.text)}`.trimEnd()]
    case 'Expression':
      return translateExpression(context, node)
    case 'Assign':
      return translateAssign(context, node)
    case 'Update':
      return translateUpdate(context, node)
    case 'Delete':
      return translateDelete(context, node)
    case 'Pass':
    case 'Scope':
      return []
    case 'Break':
      return [context.loops.at(-1) ? `break ${context.loops.at(-1)}` : 'break']
    case 'Continue':
      return ['continue']
    case 'Return':
      return translateReturn(context, node)
    case 'Raise':
      return translateRaise(context, node)
    case 'Assert':
      return translateAssert(context, node)
    case 'Import':
      return translateImport(context, node)
    case 'If':
      return translateIf(context, node)
    case 'While':
      return translateWhile(context, node)
    case 'For':
      return translateFor(context, node)
    case 'Try':
      return translateTry(context, node)
    case 'With':
      return translateWith(context, node)
    case 'Def':
      return translateDef(context, node)
    case 'Class': {
      const record = recordStatements(context, node)
      return record ? record.flatMap((each) => translate(context, each)) : translateClass(context, node)
    }
    case 'Input':
      return [`runInput(${node.index}, () => ${braced(blockLines(context, node.body))})`]
    case 'Unreadable':
      throw new Unportable(node.reason)
  }
}

function translateExpression(context: Context, { value, echoes }: StatementOf<'Expression'>): string[] {
  if (value.kind === 'Ellipsis') return []
  if (value.kind === 'Str' && !echoes) return docComment(value.value)
  const code = context.value(value)
  if (code.text === NOTHING) return []
  return [
    echoes && code.type.kind !== 'none' ? helper('display', [code, ...shapeArguments(code)], NONE).text : code.text,
  ]
}

function translateReturn(context: Context, { value }: StatementOf<'Return' | 'Raise'>): string[] {
  const { scope, facts } = context
  if (!facts.has(`gives ${scope.keyOf('')}`)) return ['return']
  const code = value ? placed(context, scope.keyOf(''), context.value(value)) : atom('null', NONE)
  scope.returned.push(code.type)
  return [`return ${code.text}`]
}

/** An import writes nothing: what the program goes on to use is imported at the top. */
function translateImport(context: Context, node: StatementOf<'Import'>): string[] {
  return node.names.flatMap((imported) => {
    const { path, name } = imported
    if (name !== '*') {
      if (isFunctionsModule(path)) context.functionsAlias = safeName(name)
      context.scope.bind(name, { kind: 'symbol', path }, imported)
      return []
    }
    context.starred.unshift(path)
    const isKnown = /^(pyspark|math|operator|typing|datetime|decimal|collections|functools|itertools|random)\b/.test(
      path,
    )
    return isKnown ? [] : [problemMark(node.line, `what ${path} holds is not known`)]
  })
}
