import { typeToJson } from '../data/types/type-json'
import type { Options } from '../plan/unresolved-plan'

/** JDBC's options that list columns as DDL. */
const SCHEMA_OPTIONS = ['customschema', 'createtablecolumntypes']

/** The same read or write, with those options in Spark's JSON form: `lib/formats` lies below the parser. */
export function withParsedSchemas<T extends { readonly options: Options }>(request: T): T {
  const given = SCHEMA_OPTIONS.filter((name) => request.options[name])
  if (given.length === 0) return request
  const { parseSchema } = require('./parser/sql-parser') as typeof import('./parser/sql-parser')
  const parsed = given.map((name) => [name, JSON.stringify(typeToJson(parseSchema(request.options[name])))])
  return { ...request, options: { ...request.options, ...Object.fromEntries(parsed) } }
}
