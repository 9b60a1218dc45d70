// The functions that are more than a call of their arguments in order. The generator leaves these names alone.
import { PySparkValueError } from '../../data/errors/exceptions'
import { time } from '../../data/js/durations'
import { call, reference } from '../../plan/unresolved-builders'
import type { UnresolvedExpr } from '../../plan/unresolved-expression'
import { Column, columnExpr, expectColumn, valueExpr, type ColumnOrLiteral, type ColumnOrName } from '../column/column'
import { literal } from '../column/literals'
import { DataFrame } from '../dataframe/dataframe'
import { cannotBeEmpty, expectString, flatten, notAllowed, wrongType, type Varargs } from '../facade-arguments'
import { builtin, declare, positionalArguments, type Builtin, type Col, type Given, type Lit } from './builtin'

/** The column of this name: `col('a')`, `col('t.a')`, `col('*')`. Backquotes protect a dot. */
export function col(col: string): Column {
  return new Column(reference(expectString('col', col)))
}

/** The same as `col`. */
export const column = col

/** A constant. `lit(1)` is an int and `lit(double(1))` a double; an array gives an array, and a `Map` a map. */
export function lit(col: ColumnOrLiteral): Column {
  if (Array.isArray(col) && col.some((item) => item instanceof Column)) {
    throw new PySparkValueError('COLUMN_IN_LIST', 'lit() takes no Column inside an array. Use F.array().')
  }
  return col instanceof Column ? col : new Column(valueExpr(col))
}

/** A SQL expression: `expr('price * 2 AS doubled')`. */
export function expr(str: string): Column {
  // Only a star that is seen to be one makes `count` count rows.
  return expectString('str', str).trim() === '*' ? col('*') : new Column({ kind: 'SqlExpression', text: str })
}

/** Starts a CASE: `when(col('a').gt(0), 'plus').when(…).otherwise('minus')`. */
export function when(condition: Column, value: ColumnOrLiteral): Column {
  return new Column(call('when', expectColumn('condition', condition), valueExpr(value)))
}

/** Asks that a frame be sent whole to every partition of a join, in place of a shuffle. */
export function broadcast(df: DataFrame): DataFrame {
  if (!(df instanceof DataFrame)) throw wrongType('df', 'a DataFrame', df)
  return df.hint('broadcast')
}

/** Calls any SQL function, built in or registered, by name. */
export function call_function(funcName: string, ...cols: Varargs<ColumnOrName>): Column {
  return new Column({ kind: 'Call', name: expectString('funcName', funcName), args: flatten(cols).map(columnExpr) })
}

/** The same as `call_function`. */
export const call_udf = call_function

/** Ascending order, nulls first. */
export function asc(col: ColumnOrName): Column {
  return new Column(columnExpr(col)).asc()
}

/** The same as `asc`. */
export function asc_nulls_first(col: ColumnOrName): Column {
  return new Column(columnExpr(col)).asc_nulls_first()
}

/** Ascending order, nulls last. */
export function asc_nulls_last(col: ColumnOrName): Column {
  return new Column(columnExpr(col)).asc_nulls_last()
}

/** Descending order, nulls last. */
export function desc(col: ColumnOrName): Column {
  return new Column(columnExpr(col)).desc()
}

/** Descending order, nulls first. */
export function desc_nulls_first(col: ColumnOrName): Column {
  return new Column(columnExpr(col)).desc_nulls_first()
}

/** The same as `desc`. */
export function desc_nulls_last(col: ColumnOrName): Column {
  return new Column(columnExpr(col)).desc_nulls_last()
}

/** The natural logarithm, or with two arguments the logarithm of the second in the base of the first. */
export const log: Builtin<[arg1: Col, arg2?: Col], 'arg1' | 'arg2'> = declare('log', 'arg1, arg2?', (given) =>
  call(given.has('arg2') ? 'log' : 'ln', ...pick(given, 'arg1', 'arg2')),
)

/** A uniform random number in [0, 1). A seed gives the numbers that Spark gives. */
export const rand: Builtin<[seed?: Lit], 'seed'> = seeded('rand', '')

/** The same as `rand`. */
export const random: Builtin<[seed?: Lit], 'seed'> = rand

/** A random number from the standard normal distribution. */
export const randn: Builtin<[seed?: Lit], 'seed'> = seeded('randn', '')

/** A uniform random number between two constants: an integer if both are. */
export const uniform: Builtin<[min: Lit, max: Lit, seed?: Lit], 'min' | 'max' | 'seed'> = builtin(
  'uniform',
  'min: lit, max: lit, seed?: lit',
)

/** Random letters and digits. */
export const randstr: Builtin<[length: Lit, seed?: Lit], 'length' | 'seed'> = builtin(
  'randstr',
  'length: lit, seed?: lit',
)

/** A random UUID. */
export const uuid: Builtin<[seed?: Lit], 'seed'> = builtin('uuid', 'seed?: lit')

/** An array's elements in random order. */
export const shuffle: Builtin<[col: Col, seed?: Lit], 'col' | 'seed'> = builtin('shuffle', 'col, seed?: lit')

/** A count-min sketch of the values, as bytes. */
export const count_min_sketch: Builtin<
  [col: Col, eps: Lit, confidence: Lit, seed?: Lit],
  'col' | 'eps' | 'confidence' | 'seed'
> = seeded('count_min_sketch', 'col, eps: lit, confidence: lit, ', 2 ** 31)

/** The text without spaces, or without the characters of `trim`, at both ends. */
export const trim: Builtin<[col: Col, trim?: Col], 'col' | 'trim'> = trimming('trim')

/** The text without spaces, or without the characters of `trim`, at the start. */
export const ltrim: Builtin<[col: Col, trim?: Col], 'col' | 'trim'> = trimming('ltrim')

/** The text without spaces, or without the characters of `trim`, at the end. */
export const rtrim: Builtin<[col: Col, trim?: Col], 'col' | 'trim'> = trimming('rtrim')

/** The value `offset` rows before the current one in its window, or `default` where there is none. */
export const lag: Builtin<[col: Col, offset?: Lit, fallback?: Lit], 'col' | 'offset' | 'default'> = builtin(
  'lag',
  'col, offset: lit = 1, default: lit = null',
)

/** The value `offset` rows after the current one in its window, or `default` where there is none. */
export const lead: Builtin<[col: Col, offset?: Lit, fallback?: Lit], 'col' | 'offset' | 'default'> = builtin(
  'lead',
  'col, offset: lit = 1, default: lit = null',
)

/** Where `substr` first occurs in the text, counting from 1; or 0. */
export const instr: Builtin<
  [str: Col, substr: Lit, start?: Lit, occurrence?: Lit],
  'str' | 'substr' | 'start' | 'occurrence'
> = declare('instr', 'str, substr: lit, start?: lit, occurrence?: lit', (given) => {
  const start = given.has('occurrence') && !given.has('start') ? [literal(1)] : pick(given, 'start')
  return call('instr', ...pick(given, 'str', 'substr'), ...start, ...pick(given, 'occurrence'))
})

/** A SHA-2 hash in hexadecimal, of 224, 256 (or 0), 384 or 512 bits. */
export const sha2: Builtin<[col: Col, numBits: number], 'col' | 'numBits'> = declare(
  'sha2',
  'col, numBits: lit',
  (given) => {
    const [input, bits] = pick(given, 'col', 'numBits')
    const allowed = [0, 224, 256, 384, 512]
    if (bits.kind === 'Literal' && !allowed.includes(bits.value as number))
      throw notAllowed('numBits', bits.value, allowed)
    return call('sha2', input, bits)
  },
)

/** The greatest of two or more values, passing over nulls. */
export const greatest: Builtin<[...cols: Col[]]> = ofSeveral('greatest')

/** The least of two or more values, passing over nulls. */
export const least: Builtin<[...cols: Col[]]> = ofSeveral('least')

/** The named fields of a JSON object, as one column each. */
export const json_tuple: Builtin<[col: Col, ...fields: Lit[]]> = declare(
  'json_tuple',
  'col, ...fields: lit',
  (given) => {
    if (pick(given, 'fields').length === 0) throw cannotBeEmpty('field')
    return call('json_tuple', ...pick(given, 'col', 'fields'))
  },
)

/** The seconds since 1970 of a time, of text in a pattern, or of now. */
export const unix_timestamp: Builtin<[timestamp?: Col, format?: Lit], 'timestamp' | 'format'> = declare(
  'unix_timestamp',
  'timestamp?, format: lit = "yyyy-MM-dd HH:mm:ss"',
  (given) =>
    call('unix_timestamp', ...(given.get('timestamp') ?? [call('current_timestamp')]), ...pick(given, 'format')),
)

/** Moves a wall-clock time from one zone, the session's if null, to another. */
export const convert_timezone: Builtin<
  [sourceTz: Col, targetTz: Col, sourceTs: Col],
  'sourceTz' | 'targetTz' | 'sourceTs'
> = declare('convert_timezone', 'sourceTz?, targetTz, sourceTs', (given) =>
  call('convert_timezone', ...pick(given, 'sourceTz', 'targetTz', 'sourceTs')),
)

/** The span of time that holds a timestamp, to group by: tumbling, or sliding if `slideDuration` is shorter. */
export const window: Builtin<
  [timeColumn: Col, windowDuration: string, slideDuration?: string | null, startTime?: string],
  'timeColumn' | 'windowDuration' | 'slideDuration' | 'startTime'
> = declare('window', 'timeColumn, windowDuration: lit, slideDuration?: lit, startTime: lit = "0 second"', (given) => {
  const slide = given.has('slideDuration') ? 'slideDuration' : 'windowDuration'
  return call('window', ...pick(given, 'timeColumn', 'windowDuration', slide, 'startTime'))
})

type TimestampMaker<Zone extends string> = Builtin<
  [
    years?: Col,
    months?: Col,
    days?: Col,
    hours?: Col,
    mins?: Col,
    secs?: Col,
    ...timezone: [Zone] extends [never] ? [] : [Col?],
  ],
  'years' | 'months' | 'days' | 'hours' | 'mins' | 'secs' | 'date' | 'time' | Zone
>

const CLOCK_FIELDS = ['years', 'months', 'days', 'hours', 'mins', 'secs']

/** A timestamp from its six fields, or from `{ date, time }`, in a zone. */
export const make_timestamp: TimestampMaker<'timezone'> = timestampMaker('make_timestamp', ['timezone'])

/** As `make_timestamp`, but a bad field gives null. */
export const try_make_timestamp: TimestampMaker<'timezone'> = timestampMaker('try_make_timestamp', ['timezone'])

/** A wall-clock time from its six fields, or from `{ date, time }`. */
export const make_timestamp_ntz: TimestampMaker<never> = timestampMaker('make_timestamp_ntz', [])

/** As `make_timestamp_ntz`, but a bad field gives null. */
export const try_make_timestamp_ntz: TimestampMaker<never> = timestampMaker('try_make_timestamp_ntz', [])

type Declared = ReturnType<typeof declare>

function pick(given: Given, ...names: string[]): UnresolvedExpr[] {
  return names.flatMap((name) => given.get(name) ?? [])
}

/** The seed is fixed when the Column is made, so that the Column gives the same numbers wherever it is used. */
function seeded(name: string, leading: string, seeds = 2 ** 53): Declared {
  return declare(name, `${leading}seed?: lit`, (given, parameters) => {
    const seed = given.has('seed') ? [] : [literal(Math.floor(Math.random() * seeds))]
    return call(name, ...positionalArguments(name, parameters, given), ...seed)
  })
}

/** SQL takes the characters first. */
function trimming(name: string): Declared {
  return declare(name, 'col, trim?', (given) => call(name, ...pick(given, 'trim', 'col')))
}

function ofSeveral(name: string): Declared {
  return declare(name, '...cols', (given) => {
    const args = pick(given, 'cols')
    if (args.length < 2) throw new PySparkValueError('WRONG_NUM_COLUMNS', `${name}() needs at least two columns.`)
    return { kind: 'Call', name, args }
  })
}

function timestampMaker(name: string, zone: readonly string[]): Declared {
  const params = [...CLOCK_FIELDS, ...zone, 'date', 'time'].map((parameter) => `${parameter}?`).join(', ')
  return declare(name, params, (given) => {
    const [fields, parts] = [pick(given, ...CLOCK_FIELDS), pick(given, 'date', 'time')]
    const isWhole = fields.length > 0 ? fields.length === CLOCK_FIELDS.length && parts.length === 0 : given.has('date')
    if (!isWhole) throw new PySparkValueError('CANNOT_SET_TOGETHER', `${name}() takes all six fields, or else a date.`)
    const midnight = given.has('timezone') && parts.length === 1 ? [literal(time())] : []
    return call(name, ...fields, ...parts, ...midnight, ...pick(given, 'timezone'))
  })
}
