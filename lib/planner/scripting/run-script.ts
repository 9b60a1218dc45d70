/** Runs a script to its end. Its result is that of the last query that it ran. */
import { PySparkException } from '../../data/errors/exceptions'
import type { Block, Branches, ForLoop, Handler, Loop, ScriptStep } from '../../plan/script'
import type { ScriptStatement } from '../../plan/statement'
import type { LocalData } from '../../plan/unresolved-plan'
import type { LocalScope } from '../catalog/session-catalog'
import { computed, type Session } from '../statements/statement-session'
import { checkHandlers, handlerFor } from './handlers'
import { runCursorStep, type ScriptCursor } from './script-cursors'
import { isTrue, literalRows, queryResult, runText, valueOfText } from './script-queries'

interface Frame extends LocalScope {
  readonly cursors: Map<string, ScriptCursor>
  readonly handlers: readonly Handler[]
  /** What an EXIT handler leaves. */
  readonly block?: Block
}

/** How a step ended, if not by reaching its end. `target` is a label, or the block of an EXIT handler. */
type Exit = { readonly kind: 'Leave' | 'Iterate'; readonly target: string | Block } | undefined

/** What `#attempt` gives for work that failed and was handled. The step that it was part of is over. */
class Handled {
  constructor(readonly exit: Exit) {}
}

class ScriptRun {
  result: LocalData | undefined
  #frames: readonly Frame[] = []

  constructor(private readonly session: Session) {}

  step(step: ScriptStep): Exit {
    switch (step.kind) {
      case 'Block': {
        const frame = {
          label: step.label,
          variables: new Map(),
          cursors: new Map(),
          handlers: step.handlers,
          block: step,
        }
        const exit = this.#under([...this.#frames, frame], () => this.#steps(step.body))
        return exit?.target === step || exit?.target === step.label ? undefined : exit
      }
      case 'Branches':
        return this.#branch(step)
      case 'Loop':
        return this.#loop(step)
      case 'For':
        return this.#forEach(step)
      case 'Leave':
      case 'Iterate':
        return { kind: step.kind, target: step.label }
      case 'Statement':
        return this.#attempt(() => this.#statement(step.text))?.exit
      default:
        return this.#attempt(() => runCursorStep(this.session, this.#frames, step))?.exit
    }
  }

  #steps(steps: readonly ScriptStep[]): Exit {
    for (const step of steps) {
      const exit = this.step(step)
      if (exit) return exit
    }
    return undefined
  }

  #statement(text: string): undefined {
    const plan = runText(this.session, text)
    if (plan.kind === 'Sql') this.result = computed(this.session, plan)
    else if (/^EXECUTE\b/i.test(text) && plan.kind === 'LocalData' && plan.schema.fields.length > 0) this.result = plan
    return undefined
  }

  #under<T>(frames: readonly Frame[], action: () => T): T {
    const before = this.#frames
    this.#frames = frames
    try {
      return this.session.catalog.withLocals(frames, action)
    } finally {
      this.#frames = before
    }
  }

  /** Only work that holds no other step may pass through here, so that an error meets each handler once. */
  #attempt<T>(work: () => T): Exclude<T, void> | Handled | undefined {
    try {
      return work() as Exclude<T, void>
    } catch (error) {
      const at = this.#frames.findLastIndex(({ handlers }) => handlerFor(handlers, error))
      if (at < 0 && error instanceof PySparkException && error.condition === 'CURSOR_NO_MORE_ROWS')
        return new Handled(undefined)
      if (at < 0) throw error
      const frame = this.#frames[at]
      const handler = handlerFor(frame.handlers, error)!
      // A handler sees its own block's variables, and its errors go to the blocks around that.
      const exit = this.#under([...this.#frames.slice(0, at), { ...frame, handlers: [] }], () =>
        this.step(handler.action),
      )
      return new Handled(exit ?? (handler.exits ? { kind: 'Leave', target: frame.block! } : undefined))
    }
  }

  #branch({ subject, branches, otherwise }: Branches): Exit {
    const { session } = this
    const chosen = this.#attempt(() => {
      if (subject === undefined) return branches.find(({ test }) => isTrue(session, test))
      const args = new Map([...session.context.parameters, ['case_subject__', valueOfText(session, subject)]])
      const equals = (test: string): unknown =>
        literalRows(queryResult(session, `SELECT :case_subject__ = (${test}\n)`, args))[0][0].value
      return branches.find(({ test }) => equals(test))
    })
    return chosen instanceof Handled ? chosen.exit : this.#steps(chosen?.body ?? otherwise)
  }

  #loop(loop: Loop): Exit {
    const test = (condition: string): boolean | Handled | undefined =>
      this.#attempt(() => isTrue(this.session, condition))
    for (;;) {
      const goesOn = loop.while === undefined || test(loop.while)
      if (goesOn !== true) return goesOn instanceof Handled ? goesOn.exit : undefined
      const exit = this.#steps(loop.body)
      if (exit && exit.target !== loop.label) return exit
      if (exit?.kind === 'Leave') return undefined
      const isDone = loop.until !== undefined && test(loop.until)
      if (isDone) return isDone instanceof Handled ? isDone.exit : undefined
    }
  }

  #forEach({ label, variable, query, body }: ForLoop): Exit {
    const data = this.#attempt(() => queryResult(this.session, query))!
    if (data instanceof Handled) return data.exit
    for (const row of literalRows(data)) {
      const columns = data.schema.fields.map(
        ({ name }, i) => [name.toLowerCase(), { current: row[i], initial: row[i] }] as const,
      )
      const frame = { label: variable, variables: new Map(columns), cursors: new Map(), handlers: [] }
      const exit = this.#under([...this.#frames, frame], () => this.#steps(body))
      if (exit && exit.target !== label) return exit
      if (exit?.kind === 'Leave') break
    }
    return undefined
  }
}

function stepsIn(step: ScriptStep): readonly ScriptStep[] {
  if (step.kind === 'Block') return [...step.body, ...step.handlers.map(({ action }) => action)]
  if (step.kind === 'Branches') return [...step.branches.flatMap(({ body }) => body), ...step.otherwise]
  return 'body' in step ? step.body : []
}

/** What is not built is refused before anything has run. */
function check(step: ScriptStep): void {
  if (step.kind === 'Block') checkHandlers(step.handlers)
  stepsIn(step).forEach(check)
}

export function runScript(session: Session, { block }: ScriptStatement): LocalData | undefined {
  check(block)
  const run = new ScriptRun(session)
  run.step(block)
  return run.result
}
