import { BOOLEAN } from '../../data/types/data-types'
import type { Call, Expr } from '../../plan/expression'
import { operandsOf } from '../../plan/expression-tree'
import type { LoopBuilder, Slot } from './loop-builder'

/** Inline forms of the operators that choose what to evaluate, or that only look at nulls. */
export function emitLogic(call: Call, loop: LoopBuilder): Slot | undefined {
  switch (call.name) {
    case 'and':
    case 'or':
      return emitConnective(call, loop)
    case 'not':
      return loop.strict(call.args, BOOLEAN, ([value], result) => loop.line(`${result.value} = !${value};`))
    case 'isnull':
      return { value: emitIsNull(call.args[0], loop), isNull: 'false' }
    case 'isnotnull':
      return { value: `(!${emitIsNull(call.args[0], loop)})`, isNull: 'false' }
    case 'if':
    case 'when':
      return emitBranches(call, loop)
    case 'coalesce':
      return emitCoalesce(call, loop)
    default:
      return undefined
  }
}

function emitIsNull(expr: Expr, loop: LoopBuilder): string {
  return expr.kind === 'Attribute' ? loop.isNullAt(expr) : loop.emit(expr).isNull
}

/** Three-valued logic: one deciding operand settles it; otherwise any null makes it null. */
function emitConnective(call: Call, loop: LoopBuilder): Slot {
  const deciding = call.name === 'or'
  const result = loop.declare(BOOLEAN)
  loop.line(`${result.value} = ${!deciding}; ${result.isNull} = false;`)
  loop.block((leave) => {
    for (const operand of operandsOf(deciding ? 'or' : 'and', call)) {
      const { value, isNull } = loop.emit(operand)
      loop.line(`if (${isNull}) ${result.isNull} = true;`)
      loop.line(
        `else if (${value} === ${deciding}) { ${result.value} = ${deciding}; ${result.isNull} = false; ${leave} }`,
      )
    }
  })
  return result
}

/** The arguments are conditions and their values in turn, then perhaps the value for when none holds. */
function emitBranches({ args, type }: Call, loop: LoopBuilder): Slot {
  const result = loop.declare(type)
  const choose = (expr: Expr, leave: string): void => {
    const { value, isNull } = loop.emit(expr)
    loop.line(`if (!${isNull}) { ${result.value} = ${value}; ${result.isNull} = false; } ${leave}`)
  }
  loop.block((leave) => {
    for (let i = 0; i + 1 < args.length; i += 2) {
      const { value, isNull } = loop.emit(args[i])
      loop.scoped(`if (!${isNull} && ${value}) {`, () => choose(args[i + 1], leave))
    }
    if (args.length % 2 === 1) choose(args[args.length - 1], leave)
  })
  return result
}

function emitCoalesce({ args, type }: Call, loop: LoopBuilder): Slot {
  const result = loop.declare(type)
  loop.block((leave) => {
    for (const arg of args) {
      const { value, isNull } = loop.emit(arg)
      loop.line(`if (!${isNull}) { ${result.value} = ${value}; ${result.isNull} = false; ${leave} }`)
    }
  })
  return result
}
