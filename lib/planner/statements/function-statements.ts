/** Creates and drops the functions that are written in SQL. */
import { readSetting } from '../../conf/setting'
import { SESSION_FUNCTION_ORDER } from '../../conf/settings/catalog-settings'
import { AnalysisException } from '../../data/errors/exceptions'
import { quoteName } from '../../plan/names'
import type { CreateFunction, DropFunction } from '../../plan/statement'
import { fullName } from '../../tables/table-definitions'
import { isBuiltIn } from '../analyzer/expressions/function-lookup'
import { SqlRoutine } from '../catalog/sql-routine'
import { defineFunction } from './define-function'
import type { Session } from './statement-session'

export function runCreateFunction({ catalog }: Session, statement: CreateFunction): void {
  const { temporary, replace } = statement
  const id = catalog.tableId(statement.name)
  const name = temporary ? statement.name : fullName(id)
  if (!temporary) catalog.requireDatabase([id.database])
  const definition = defineFunction(catalog, name, statement)
  const hidesBuiltIn = readSetting(catalog.settings, SESSION_FUNCTION_ORDER) === 'first' && isBuiltIn(id.name)
  if (temporary && hidesBuiltIn)
    throw new AnalysisException('ROUTINE_ALREADY_EXISTS', `${quoteName(name)} would hide a built-in function.`)
  if (!replace && (temporary ? catalog.functions.has(id.name) : catalog.warehouse.functions.find(id))) {
    if (statement.ifNotExists) return
    const message = `The function ${quoteName(name)} already exists. Use CREATE OR REPLACE.`
    throw new AnalysisException('ROUTINE_ALREADY_EXISTS', message)
  }
  if (temporary) catalog.functions.set(id.name, new SqlRoutine(name, definition))
  else catalog.warehouse.functions.save(id, definition)
}

export function runDropFunction({ catalog }: Session, { name, temporary, ifExists }: DropFunction): void {
  const id = catalog.tableId(name)
  if (temporary && catalog.functions.delete(id.name)) return
  if (!temporary && name.length === 1 && catalog.functions.has(id.name) && !catalog.warehouse.functions.find(id)) {
    if (ifExists) return
    const message = `${quoteName(name)} is temporary. Use DROP TEMPORARY FUNCTION.`
    throw new AnalysisException('EXPECT_PERSISTENT_FUNCTION_NOT_TEMP', message)
  }
  if (!temporary && catalog.warehouse.functions.drop(id)) return
  if (ifExists) return
  if (name.length === 1 && isBuiltIn(id.name))
    throw new AnalysisException('FORBIDDEN_OPERATION', `${quoteName(name)} is built in, and cannot be dropped.`)
  if (!temporary) catalog.requireDatabase([id.database])
  const what = temporary ? `temporary function ${quoteName(name)}` : `function ${quoteName(fullName(id))}`
  throw new AnalysisException('ROUTINE_NOT_FOUND', `There is no ${what}.`)
}
