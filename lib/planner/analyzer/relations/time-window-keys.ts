/** `window` and `session_window` inside an expression or a grouping key become a column of the operator's input. */
import { INT, STRING } from '../../../data/types/data-types'
import { host } from '../../../host/index'
import { mapSame, withChanges } from '../../../plan/expression-tree'
import type { ColumnName, UnresolvedCall, UnresolvedExpr, UnresolvedWindow } from '../../../plan/unresolved-expression'
import type { GroupBy, UnresolvedPlan } from '../../../plan/unresolved-plan'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { parsed } from '../expressions/resolver'

/** Qualifies the new column, since the input may have a `window` of its own. */
const SOURCE = '__time_window'
const TIME_WINDOW = /^(session_)?window$/i

function column(...parts: string[]): ColumnName {
  return { kind: 'ColumnName', parts }
}

function call(name: string, ...args: UnresolvedExpr[]): UnresolvedCall {
  return { kind: 'Call', name, args }
}

/** Finds an operator's one time window, and puts the column in its place. */
class WindowFinder {
  found: UnresolvedCall | undefined

  constructor(private readonly context: Context) {}

  get column(): ColumnName {
    return column(SOURCE, this.found?.name.toLowerCase() ?? '')
  }

  readonly replace = (expr: UnresolvedExpr): UnresolvedExpr => {
    switch (expr.kind) {
      case 'SqlExpression': {
        const tree = /window/i.test(expr.text) ? parsed(this.context, expr) : undefined
        const replaced = tree && this.replace(tree)
        return replaced && replaced !== tree ? replaced : expr
      }
      case 'Cast':
      case 'Alias':
      case 'ExtractValue':
        return withChanges(expr, { child: this.replace(expr.child) })
      case 'Call':
        return TIME_WINDOW.test(expr.name)
          ? this.#take(expr)
          : withChanges(expr, { args: mapSame(expr.args, this.replace) })
      default:
        return expr
    }
  }

  #take(window: UnresolvedCall): ColumnName {
    if (this.found && !host.values.isDeepStrictEqual(this.found, window)) {
      throw analysisError(
        '_LEGACY_ERROR_TEMP_1039',
        'One step can use only one time window. Compute the other in a step before.',
      )
    }
    this.found = window
    return this.column
  }

  /** The input, with the window's column added. */
  input(child: UnresolvedPlan): UnresolvedPlan | undefined {
    return this.found && withWindowColumn(child, this.found, SOURCE)
  }
}

function isTimeWindow(expr: UnresolvedExpr | undefined): expr is UnresolvedCall {
  return expr?.kind === 'Call' && TIME_WINDOW.test(expr.name)
}

/** The time of a window may itself be a window, whose column does not stay. */
function withWindowColumn(child: UnresolvedPlan, window: UnresolvedCall, alias: string): UnresolvedPlan {
  const view = { kind: 'LateralView', child, generator: window, outer: false, alias, columnNames: [] } as const
  const [time, ...rest] = window.args
  if (!isTimeWindow(time)) return view
  const inner = column(`${alias}_`, time.name.toLowerCase())
  const both = {
    ...view,
    child: withWindowColumn(child, time, inner.parts[0]),
    generator: { ...window, args: [inner, ...rest] },
  }
  return { kind: 'DropColumns', child: both, names: [], columns: [inner] }
}

/** The same operator without time windows in its expressions, or `undefined` if it has none. */
export function withTimeWindows(context: Context, node: UnresolvedPlan): UnresolvedPlan | undefined {
  const finder = new WindowFinder(context)
  switch (node.kind) {
    case 'Having': {
      const child = node.child.kind === 'GroupBy' ? withTimeWindows(context, node.child) : undefined
      return child && { ...node, child }
    }
    case 'Where': {
      // As in Spark, the window's column stays, before the others.
      const condition = finder.replace(node.condition)
      const child = finder.input(node.child)
      const rest = { kind: 'Star', except: [finder.column.parts] } as const
      return child && { ...node, condition, child: { kind: 'Select', child, columns: [finder.column, rest] } }
    }
    case 'GroupBy':
      return groupedByWindow(context, node, finder)
    case 'Select': {
      const replaced = node.columns.map(finder.replace)
      const child = finder.input(node.child)
      const hidingWindow = (item: UnresolvedExpr): UnresolvedExpr =>
        item.kind === 'Star' && !item.target && !item.origin
          ? { ...item, except: [...(item.except ?? []), finder.column.parts] }
          : item
      return child && { ...node, child, columns: replaced.map(hidingWindow) }
    }
    case 'WithColumns': {
      // A window that is the whole value is an ordinary generator.
      const columns = node.columns.map((item) =>
        item.value.kind === 'Call' && item.value.name === 'window'
          ? item
          : { ...item, value: finder.replace(item.value) },
      )
      const child = finder.input(node.child)
      return child && { kind: 'DropColumns', child: { ...node, child, columns }, names: [], columns: [finder.column] }
    }
    default:
      return undefined
  }
}

function groupedByWindow(context: Context, node: GroupBy, finder: WindowFinder): UnresolvedPlan | undefined {
  const keys = node.keys.map(finder.replace)
  const columns = node.columns.map(finder.replace)
  const sets = node.sets?.map((set) => set.map(finder.replace))
  const child = finder.input(node.child)
  if (!child) return undefined
  const isSession = (key: UnresolvedExpr): boolean =>
    isTimeWindow(key.kind === 'Alias' ? key.child : key) ||
    (key.kind === 'SqlExpression' && isSession(parsed(context, key)))
  // Sessions merge only when the session itself is a key, not something computed from it.
  if (finder.column.parts[1] === 'window' || !node.keys.some(isSession)) return { ...node, child, keys, columns, sets }
  const otherKeys = keys.filter((key, i) => key === node.keys[i]).map((key) => (key.kind === 'Alias' ? key.child : key))
  return { ...node, child: mergeSessions(child, finder.column, otherKeys), keys, columns, sets }
}

/** Each row starts with a session of its own. Those that touch, among rows with equal keys, become one. */
function mergeSessions(input: UnresolvedPlan, session: ColumnName, keys: readonly UnresolvedExpr[]): UnresolvedPlan {
  const [start, end] = ['start', 'end'].map((name) => column(...session.parts, name))
  const [reach, number] = ['__session_reach', '__session_number']
  const over = (child: UnresolvedExpr, partitionBy: readonly UnresolvedExpr[]): UnresolvedWindow => ({
    kind: 'Window',
    child,
    partitionBy,
    orderBy: [],
  })
  const orderBy = [{ kind: 'SortOrder', child: start, ascending: true, nullsFirst: true }] as const
  const adding = (child: UnresolvedPlan, name: string, value: UnresolvedExpr): UnresolvedPlan => ({
    kind: 'WithColumns',
    child,
    columns: [{ name, value }],
  })
  const earlierRows = {
    unit: 'rows',
    lower: 'unbounded',
    upper: { offset: { kind: 'Literal', value: -1, type: INT } },
  } as const
  const reached = adding(input, reach, { ...over(call('max', end), keys), orderBy, frame: earlierRows })
  const opensSession = call('when', call('>', start, column(reach)), start)
  const numbered = adding(reached, number, { ...over(call('count', opensSession), keys), orderBy })
  const bound = (name: string, aggregate: string, value: UnresolvedExpr): UnresolvedExpr[] => [
    { kind: 'Literal', value: name, type: STRING },
    over(call(aggregate, value), [...keys, column(number)]),
  ]
  const merged = call('named_struct', ...bound('start', 'min', start), ...bound('end', 'max', end))
  const withMerged = adding(numbered, '__session', call('array', merged))
  const child: UnresolvedPlan = { kind: 'DropColumns', child: withMerged, names: [reach, number], columns: [session] }
  // A lateral view gives the merged session the qualified name that the keys refer to.
  return {
    kind: 'LateralView',
    child,
    generator: call('explode', column('__session')),
    outer: false,
    alias: SOURCE,
    columnNames: ['session_window'],
  }
}
