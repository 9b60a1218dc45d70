import type { Settings } from '../conf/setting'
import { type DataType, isNumeric, sqlString, type TypeKind } from '../data/types/data-types'
import type { MapValue, Value } from '../data/values/engine-values'
import { quoteText } from '../plan/names'
import { castText, hexText } from '../semantics/casts/cast-to-text'

const SUFFIXES: Partial<Record<TypeKind, string>> = { byte: 'Y', short: 'S', long: 'L', double: 'D', decimal: 'BD' }
const KEYWORDS: Partial<Record<TypeKind, string>> = {
  date: 'DATE',
  time: 'TIME',
  timestamp: 'TIMESTAMP',
  timestamp_ntz: 'TIMESTAMP_NTZ',
  calendar_interval: 'INTERVAL',
}

/** The name of a column that holds a literal, and its part in a longer generated name: `a`, `1`, `DATE '2020-01-01'`. */
export function literalName(value: Value, type: DataType, settings: Settings): string {
  if (value === null) return 'NULL'
  if (type.kind === 'string' || isNumeric(type)) return castText(type, 'legacy', settings)(value)
  return literalSql(value, type, settings)
}

/** SQL that gives the value with its type: `'a'`, `1L`, `CAST(NULL AS INT)`. */
export function literalSql(value: Value, type: DataType, settings: Settings): string {
  if (value === null) return type.kind === 'null' ? 'NULL' : `CAST(NULL AS ${sqlString(type)})`
  const sql = (part: Value, partType: DataType): string => literalSql(part, partType, settings)
  switch (type.kind) {
    case 'string':
      return quoteText(value as string) + (type.collation ? ` collate ${type.collation}` : '')
    case 'binary':
      return `X'${hexText(value as Uint8Array)}'`
    case 'array':
      return `ARRAY(${(value as Value[]).map((item) => sql(item, type.element)).join(', ')})`
    case 'map': {
      const [keys, values] = value as MapValue
      return `MAP(${keys.map((key, i) => `${sql(key, type.key)}, ${sql(values[i], type.value)}`).join(', ')})`
    }
    case 'struct': {
      const fields = type.fields.map(
        (field, i) => `${quoteText(field.name)}, ${sql((value as Value[])[i], field.type)}`,
      )
      return `NAMED_STRUCT(${fields.join(', ')})`
    }
    default:
      return scalarSql(value, type, castText(type, 'legacy', settings)(value))
  }
}

function scalarSql(value: Value, type: DataType, text: string): string {
  if (type.kind === 'float' || (type.kind === 'double' && !Number.isFinite(value))) {
    return `CAST('${text}' AS ${sqlString(type)})`
  }
  if (type.kind === 'nano_timestamp') {
    // The number of decimals is what gives a literal its precision.
    const [whole, fraction = ''] = text.split('.')
    return `${sqlString(type).replace(/\(.*/, '')} '${whole}.${fraction.padEnd(type.precision, '0')}'`
  }
  if (type.kind === 'variant') return `PARSE_JSON(${quoteText(text)})`
  return KEYWORDS[type.kind] ? `${KEYWORDS[type.kind]} '${text}'` : text + (SUFFIXES[type.kind] ?? '')
}
