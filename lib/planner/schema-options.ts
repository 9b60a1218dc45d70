import { typeToJson } from '../data/types/type-json'
import { lazy } from '../host/index'
import type { Options } from '../plan/unresolved-plan'

const sqlParser = lazy<typeof import('./parser/sql-parser')>(() => require('./parser/sql-parser'))

/** JDBC's options that list columns as DDL. */
const SCHEMA_OPTIONS = ['customschema', 'createtablecolumntypes']

/** The same read or write, with those options in Spark's JSON form: `lib/formats` lies below the parser. */
export function withParsedSchemas<T extends { readonly options: Options }>(request: T): T {
  const given = SCHEMA_OPTIONS.filter((name) => request.options[name])
  if (given.length === 0) return request
  const { parseSchema } = sqlParser()
  const parsed = given.map((name) => [name, JSON.stringify(typeToJson(parseSchema(request.options[name])))])
  return { ...request, options: { ...request.options, ...Object.fromEntries(parsed) } }
}
