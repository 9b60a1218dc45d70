import type { Field, StructType } from '../../data/types/data-types'
import { typeFromJson } from '../../data/types/type-json'
import type { FormatOptions } from '../../records/format-options'

/** The columns that an option lists. The planner has turned its DDL into JSON (see `withParsedSchemas`). */
export function schemaOption(
  name: 'customSchema' | 'createTableColumnTypes',
  options: FormatOptions,
): readonly Field[] {
  const json = options.text(name)
  return json ? (typeFromJson(JSON.parse(json)) as StructType).fields : []
}
