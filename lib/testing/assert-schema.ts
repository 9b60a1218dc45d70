import { PySparkAssertionError } from '../data/errors/exceptions'
import { asNullable, structType, type StructType as PlainSchema } from '../data/types/data-types'
import { keywords, wrongType } from '../sql/facade-arguments'
import { StructType, publicSchema } from '../sql/types/nested-types'

export interface SchemaComparison {
  /** True unless set. */
  readonly ignoreNullable?: boolean
  readonly ignoreColumnOrder?: boolean
  readonly ignoreColumnName?: boolean
}

/**
 * Throws unless the schemas have the same columns, with the same types.
 *
 * @example assertSchemaEqual(df.schema, expected, { ignoreColumnOrder: true })
 */
export function assertSchemaEqual(
  actual: StructType,
  expected: StructType,
  ignoreNullable?: boolean | SchemaComparison,
  ignoreColumnOrder?: boolean | SchemaComparison,
  ignoreColumnName?: boolean | SchemaComparison,
): void {
  const options = keywords<SchemaComparison>('assertSchemaEqual', {
    ignoreNullable,
    ignoreColumnOrder,
    ignoreColumnName,
  })
  if (!(actual instanceof StructType)) throw wrongType('actual', 'a StructType', actual)
  if (!(expected instanceof StructType)) throw wrongType('expected', 'a StructType', expected)
  const [ours, theirs] = [actual, expected].map((schema) =>
    publicSchema(comparable(schema.toPlain(), options)).fields.map(String),
  )
  if (ours.length === theirs.length && ours.every((field, i) => field === theirs[i])) return
  const lines = Array.from({ length: Math.max(ours.length, theirs.length) }, (_, i) =>
    ours[i] === theirs[i]
      ? [`  ${ours[i]}`]
      : [ours[i] && `- ${ours[i]}`, theirs[i] && `+ ${theirs[i]}`].filter(Boolean),
  )
  throw new PySparkAssertionError(
    'DIFFERENT_SCHEMA',
    ['The schemas differ.', '--- actual', '+++ expected', ...lines.flat()].join('\n'),
  )
}

function comparable(
  schema: PlainSchema,
  { ignoreNullable = true, ignoreColumnOrder, ignoreColumnName }: SchemaComparison,
): PlainSchema {
  const fields = [...(ignoreNullable ? asNullable(schema) : schema).fields]
  if (ignoreColumnOrder) fields.sort((a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0))
  return structType(ignoreColumnName ? fields.map((field, i) => ({ ...field, name: String(i) })) : fields)
}
