/** Temporary functions written in SQL. */
import { AnalysisException } from '../../data/errors/exceptions'
import { literal, newAttribute } from '../../plan/expression'
import { quoteName } from '../../plan/names'
import type { CreateFunction, DropTemporary } from '../../plan/statement'
import { Analyzer } from '../analyzer/analyzer'
import { hasAggregate, isGenerator } from '../analyzer/expressions/expression-checks'
import { scalarBody, tableBody } from '../analyzer/expressions/sql-functions'
import { hasWindow } from '../analyzer/plans/extract-windows'
import type { Session } from './statement-session'

export function runCreateFunction(session: Session, statement: CreateFunction): void {
  const { catalog } = session
  const { name, parameters, replace } = statement
  const key = name.toLowerCase()
  if (catalog.functions.has(key) && !replace)
    throw new AnalysisException('ROUTINE_ALREADY_EXISTS', `The function ${name} already exists. Use CREATE OR REPLACE.`)
  if (new Set(parameters.map((parameter) => parameter.name.toLowerCase())).size < parameters.length)
    throw new AnalysisException('DUPLICATE_ROUTINE_PARAMETER_NAMES', `The parameters of ${name} need different names.`)
  if (parameters.some(({ initial }, i) => !initial && parameters[i - 1]?.initial)) {
    const message = `In ${name}, the parameters with a DEFAULT must come last.`
    throw new AnalysisException('USER_DEFINED_FUNCTIONS.NOT_A_VALID_DEFAULT_PARAMETER_POSITION', message)
  }
  checkBody(session, statement)
  catalog.functions.set(key, statement)
}

function checkBody({ catalog }: Session, definition: CreateFunction): void {
  const { name, body, parameters } = definition
  const context = new Analyzer({
    ...catalog.environment,
    lookupFunction(called) {
      const found = catalog.environment.lookupFunction(called)
      if (called.toLowerCase() !== name.toLowerCase()) return found
      throw new AnalysisException('CYCLIC_FUNCTION_REFERENCE', `The function ${name} would call itself.`)
    },
  }).context()
  if ('query' in body)
    return void tableBody(
      context,
      definition,
      body,
      parameters.map(({ type }) => literal(null, type)),
    )
  const value = scalarBody(
    context,
    definition,
    body,
    parameters.map((parameter) => newAttribute({ ...parameter, nullable: true })),
  )
  if (!hasAggregate(value) && !hasWindow(value) && !isGenerator(value)) return
  const message = `The body of ${name} can hold an aggregate, a window or a generator only inside a query.`
  throw new AnalysisException('USER_DEFINED_FUNCTIONS.CANNOT_CONTAIN_COMPLEX_FUNCTIONS', message)
}

export function runDropFunction({ catalog }: Session, { name, ifExists }: DropTemporary): void {
  if (!catalog.functions.delete(name.join('.').toLowerCase()) && !ifExists)
    throw new AnalysisException('ROUTINE_NOT_FOUND', `There is no temporary function ${quoteName(name)}.`)
}
