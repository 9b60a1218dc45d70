// Generates queries that call one built-in on columns of awkward values, from the types that its definition declares.
import { AnalysisException } from 'flintframe'
import { JavaRandom } from '../../dist/data/random/jvm-random.js'
import { simpleString } from '../../dist/data/types/data-types.js'
import { parseParameters } from '../../dist/functions/parameters.js'
import { LAMBDAS, MODEST_VALUES, VALUES } from './column-values.mjs'

const TYPES = Object.keys(VALUES)
const ATOMIC_TYPES = TYPES.filter((type) => !type.includes('<'))
const ROWS = 14
const SIGNATURES = 3
const ATTEMPTS = 60
const ANSI = { 'spark.sql.ansi.enabled': 'true', 'spark.sql.timeType.enabled': 'true' }
const LEGACY = { ...ANSI, 'spark.sql.ansi.enabled': 'false' }

/** Their answers depend on the clock, the host or a random source. */
const VARIES = /^(current_|now$|localtime|version$|unix_timestamp$|aes_encrypt$|kll_sketch_to_string)/
/** Spark's SQL has no function of these names, and the nanosecond and reflection functions are refused here. */
const UNCALLABLE = / |^(!=|product|timestamp(add|diff)|\w+_nanos|\w*reflect)$/
/** An argument of theirs is the size of the result. */
const SIZED = /^(repeat|space|[lr]pad|array_repeat|array_insert|sequence|format_number|count_min_sketch)$/

const TYPE_CLASSES = {
  numeric: /^(\w*int|float|double|decimal.*)$/,
  integral: /^\w*int$/,
  decimal: /^decimal/,
  anyTimestamp: /^timestamp/,
  anyTime: /^time\(/,
  yearMonthInterval: /^interval year/,
  dayTimeInterval: /^interval day/,
  array: /^array/,
  map: /^map/,
  struct: /^struct/,
}

function typesFitting(declared) {
  if (Array.isArray(declared)) return declared.flatMap(typesFitting)
  if (typeof declared === 'string') return TYPES.filter((type) => TYPE_CLASSES[declared]?.test(type) ?? true)
  const name = declared && simpleString(declared.castTo ?? declared)
  return TYPES.includes(name) ? [name] : TYPES
}

export function isComparable({ kind, name, internal, nondeterministic }) {
  if (internal || nondeterministic || VARIES.test(name) || UNCALLABLE.test(name)) return false
  return ['scalar', 'rewrite', 'aggregate'].includes(kind)
}

class CallGenerator {
  constructor(definition, spark, seed) {
    this.definition = definition
    this.spark = spark
    this.random = new JavaRandom([...definition.name].reduce((hash, c) => (hash * 31 + c.charCodeAt(0)) | 0, seed))
    this.parameters = parseParameters(definition.params)
    // Formats, units and paths mean something only to their own function, so they come from its examples.
    this.ownTexts = Object.keys(definition.examples).flatMap((sql) => sql.match(/'[^']*'/g) ?? [])
  }

  pick(choices) {
    return choices[this.random.nextInt(choices.length)]
  }

  value(type, isConstant) {
    if (type === 'string' && this.ownTexts.length > 0 && (isConstant || this.random.nextInt(5) < 2))
      return this.pick(this.ownTexts)
    return this.pick(((isConstant || SIZED.test(this.definition.name)) && MODEST_VALUES[type]) || VALUES[type])
  }

  /** Each argument is a column's `type`, or the `sql` of a constant. With `anyType`, it may need an implicit cast. */
  signature(anyType) {
    const { args, constants = [], name } = this.definition
    const least = this.parameters.filter(({ optional, rest }) => !optional && !rest).length
    const most = this.parameters.length + (this.parameters.at(-1)?.rest ? 2 : 0)
    const common = this.pick(TYPES)
    return Array.from({ length: least + this.random.nextInt(most - least + 1) }, (_, position) => {
      if (this.parameters[position]?.accepts === 'lambda') return { sql: this.pick(LAMBDAS) }
      const declared = Array.isArray(args) && !anyType ? args[Math.min(position, args.length - 1)] : undefined
      const isConstant = constants.includes(position)
      const fitting = typesFitting(declared).filter(
        (type) => !(isConstant || SIZED.test(name)) || type in MODEST_VALUES || /^(string|bool|bin|array)/.test(type),
      )
      const type =
        fitting.includes(common) && this.random.nextInt(3) > 0
          ? common
          : this.pick(fitting.concat(fitting.length ? [] : 'int'))
      return isConstant ? { sql: this.value(type, true) } : { type }
    })
  }

  /** Row `i` has a null in column `i`, which also gives the column its type. */
  rows(signature, count) {
    const types = signature.filter(({ type }) => type).map(({ type }) => type)
    const cell = (type, column, row) => (column === row ? `CAST(NULL AS ${type})` : this.value(type))
    const rows = Array.from({ length: count }, (_, row) => types.map((type, column) => cell(type, column, row)))
    return [...new Set(rows.map((cells) => `(${cells.join(', ') || 0})`))]
  }

  query(signature, rows) {
    let columns = 0
    const args = signature.map(({ sql }) => sql ?? `col${++columns}`)
    return `SELECT \`${this.definition.name}\`(${args.join(', ')}) FROM VALUES ${rows.join(', ')}`
  }

  failure(sql, conf, run) {
    for (const [key, value] of Object.entries(conf)) this.spark.conf.set(key, value)
    try {
      const frame = this.spark.sql(sql)
      if (run) frame.collect()
      return undefined
    } catch (error) {
      return error
    }
  }

  /** Signatures that analysis accepts: first of the declared types, and last one of any types. */
  signatures() {
    const found = new Map()
    for (const anyType of [false, true]) {
      const wanted = anyType ? found.size + 1 : SIGNATURES
      for (let attempt = 0; attempt < (anyType ? ATTEMPTS / 4 : ATTEMPTS) && found.size < wanted; attempt++) {
        const signature = this.signature(anyType)
        const key = JSON.stringify(signature)
        if (found.has(key)) continue
        const error = this.failure(this.query(signature, this.rows(signature, 5)), LEGACY, false)
        if (!(error instanceof AnalysisException)) found.set(key, signature)
      }
    }
    return [...found.values()]
  }

  /** A call that analysis refuses here, and that differs from an accepted one in the type of one column. */
  refusedCase(accepted, conf) {
    for (let attempt = 0; attempt < ATTEMPTS / 10 && accepted.length > 0; attempt++) {
      const position = this.random.nextInt(accepted.length)
      const signature = accepted.with(
        position,
        accepted[position].type ? { type: this.pick(ATOMIC_TYPES) } : accepted[position],
      )
      const sql = this.query(signature, this.rows(signature, 4))
      if (this.failure(sql, conf, false) instanceof AnalysisException) return [{ sql, conf }]
    }
    return []
  }

  /** A failing row would hide the rest, so the rows that fail here are set apart, and one is a case of its own. */
  cases(signature, conf, count) {
    const rows = this.rows(signature, count)
    const fails = (some) => this.failure(this.query(signature, some), conf, true) !== undefined
    const failing = fails(rows) ? rows.slice(1).filter((row) => fails([rows[0], row])) : []
    const groups = [rows.filter((row) => !failing.includes(row)), failing.length > 0 ? [rows[0], failing.at(-1)] : []]
    return groups.filter((group) => group.length > 1).map((group) => ({ sql: this.query(signature, group), conf }))
  }
}

/** Cases in the format of test/compat: every signature with ANSI mode off, one with it on, and one that is refused. */
export function generatedCalls(definition, spark, seed) {
  const generator = new CallGenerator(definition, spark, seed)
  const signatures = generator.signatures()
  if (signatures.length === 0) return []
  return [
    ...signatures.flatMap((signature) => generator.cases(signature, LEGACY, ROWS)),
    ...generator.cases(generator.pick(signatures), ANSI, ROWS / 2),
    ...generator.refusedCase(signatures[0], generator.pick([LEGACY, ANSI])),
  ]
}
