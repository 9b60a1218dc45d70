import { codeOf } from '../../../host/index'
import type { FormatOptions } from '../../../records/format-options'
import { callBlocking } from '../../../threads/blocking-calls'
import { sessionZone } from '../../../semantics/time/zones'
import { checkPeerInstalled } from '../../../storage/optional-peer'
import type { Connection, Select, Statement } from '../jdbc-dialect'
import { connectionAttempts, parseAddress } from './postgres-address'
import type { PostgresColumn } from './postgres-comparisons'
import type { QueryResult } from './postgres-driver'
import { isRounded, sparkTypeOf } from './postgres-types'

/** Fixes the forms in which values come as text. */
const SET_UP = `SELECT set_config('TimeZone', $1, false), set_config('DateStyle', 'ISO', false),
  set_config('extra_float_digits', '3', false), set_config('bytea_output', 'hex', false),
  set_config('search_path', coalesce($2, current_setting('search_path')), false)`

/** A user's type is named with its schema, so that an enum called `date` is not taken for the built-in. */
const DESCRIBE_TYPES = `SELECT CASE coalesce(e.typnamespace, t.typnamespace) WHEN 'pg_catalog'::regnamespace THEN ''
      ELSE coalesce(e.typnamespace, t.typnamespace)::regnamespace || '.' END || coalesce(e.typname, t.typname),
    CASE WHEN e.oid IS NULL THEN 0 ELSE greatest(a.attndims, 1) END,
    coalesce(e.typdelim, ','), current_setting('server_encoding')
  FROM unnest($1::oid[], $2::oid[], $3::int[]) WITH ORDINALITY AS f(type, source, position, n)
  JOIN pg_catalog.pg_type t ON t.oid = f.type
  LEFT JOIN pg_catalog.pg_type e ON e.typarray = t.oid
  LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = f.source AND a.attnum = f.position
  ORDER BY f.n`

const COLUMN_NAMES = `SELECT attname FROM pg_catalog.pg_attribute
  WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum`

const IS_PARTITIONED = `SELECT 1 FROM pg_catalog.pg_class WHERE oid = $1::regclass AND relkind = 'p'`

const CURSOR = 'flintframe_rows'
let lastId = 0

export function connectToPostgres(options: FormatOptions, checkCancelled?: () => void): Connection {
  checkPeerInstalled('pg', 'A jdbc:postgresql: URL')
  const id = ++lastId
  const call = <T>(name: 'connect' | 'query' | 'fetchRows', ...args: unknown[]): T =>
    callBlocking(codeOf('postgres-driver', name), [id, ...args], { checkCancelled })
  const run = (statement: Statement): QueryResult => call('query', statement)
  const close = (): void => callBlocking(codeOf('postgres-driver', 'close'), [id])

  const address = parseAddress(options)
  const { id: zone, fixedOffset } = sessionZone(options.settings)
  try {
    call('connect', connectionAttempts(address))
    // PostgreSQL reads +01:00 as west of Greenwich, and a number of hours as east.
    const zoneName = fixedOffset === undefined ? zone : String(fixedOffset / 3600)
    run({ text: SET_UP, values: [zoneName, address.properties.text('currentSchema') ?? null] })
  } catch (error) {
    close()
    throw error
  }

  function describe(select: Select): PostgresColumn[] {
    const { fields } = run({ text: select('*', ['1=0']), values: [] })
    const values = (['type', 'table', 'position'] as const).map((key) => `{${fields.map((one) => one[key]).join()}}`)
    const [typeNames, dimensions, delimiters, encodings] = run({ text: DESCRIBE_TYPES, values }).columns
    return fields.map(({ name, modifier }, i) => {
      const typeName = typeNames[i]!
      return {
        name,
        typeName,
        type: sparkTypeOf(typeName, modifier, Number(dimensions[i]), options),
        delimiter: delimiters[i]!,
        isRounded: typeName === 'numeric' && isRounded(modifier),
        isUnicode: encodings[i] === 'UTF8',
      }
    })
  }

  return {
    run,
    describe,
    tableExists: (table) => run({ text: 'SELECT to_regclass($1)', values: [table] }).columns[0][0] !== null,
    columnNames: (table) => run({ text: COLUMN_NAMES, values: [table] }).columns[0] as string[],
    begin: (isolation) => run({ text: `BEGIN${isolation ? ` ISOLATION LEVEL ${isolation}` : ''}` }),
    truncate(table, cascade) {
      // ONLY spares the tables that inherit. A partitioned table refuses it, since its rows are those of its partitions.
      const only = run({ text: IS_PARTITIONED, values: [table] }).length > 0 ? '' : 'ONLY '
      run({ text: `TRUNCATE TABLE ${only}${table}${cascade ? ' CASCADE' : ''}`, values: [] })
    },
    *fetch({ text, values = [] }, fetchSize) {
      // Every row will be fetched, so the plan need not favour the first ones.
      run({ text: 'BEGIN READ ONLY; SET LOCAL cursor_tuple_fraction = 1' })
      run({ text: `DECLARE ${CURSOR} NO SCROLL CURSOR FOR ${text}`, values })
      for (let length = fetchSize; length === fetchSize;) {
        const rows = call<QueryResult>('fetchRows', CURSOR, fetchSize)
        length = rows.length
        if (length > 0) yield rows
      }
    },
    close,
  }
}
