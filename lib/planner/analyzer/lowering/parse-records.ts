/** `read.json(df)` and its kin. A job infers the schema at once; the records are parsed where they are, by each action. */
import { IllegalArgumentException } from '../../../data/errors/exceptions'
import { excerpt } from '../../../data/errors/excerpt'
import {
  STRING,
  VARIANT,
  asNullable,
  containsType,
  field,
  simpleString,
  structType,
  type StructType,
} from '../../../data/types/data-types'
import { typeFromJson, typeToJson } from '../../../data/types/type-json'
import { rowsOf } from '../../../data/vectors/vector'
import { csvOptionsOf } from '../../../formats/csv/csv-options'
import { headerNames } from '../../../formats/csv/infer-csv-schema'
import { checkOptionNames } from '../../../formats/files/schema-checks'
import { fileFormatOf } from '../../../formats/format-table'
import { samplingRatioOf } from '../../../formats/values/inference-job'
import { literal, named, newAttribute, type AggregateCall, type Call, type Expr } from '../../../plan/expression'
import type { LogicalPlan } from '../../../plan/logical'
import {
  call,
  columnNamed,
  combine,
  intLiteral,
  limit,
  textLiteral,
  toDF,
  where,
} from '../../../plan/unresolved-builders'
import type { Parse, UnresolvedPlan } from '../../../plan/unresolved-plan'
import { FormatOptions } from '../../../records/format-options'
import { finishInferred } from '../../../records/merge-inferred-types'
import { checkCorruptColumn, corruptColumnOption } from '../../../records/parse-modes'
import { limitedSplitter } from '../../../records/text-record-formats'
import type { Context } from '../analysis-context'
import { analysisError } from '../analysis-errors'
import { aggregate, generate, restrict } from '../plans/build-plans'
import { analyzedOf, type Analyzed } from '../scope'
import { fieldsOf } from './positional-columns'

const TEXT = columnNamed('value')

/** The texts to parse, and the schema to read them with. */
interface Records {
  readonly texts: UnresolvedPlan
  readonly schema: StructType
}

export function analyzeParse(context: Context, node: Parse): Analyzed {
  const texts = textsOf(context, node.child)
  checkOptionNames(fileFormatOf(node.format), node.options)
  const options = new FormatOptions(node.options, context.settings)
  const records = (node.format === 'csv' ? csvRecords : documentRecords)(context, node, texts, options)
  const schema = asNullable(records.schema)
  checkSchema(node, schema, options)
  const { plan } = context.analyze(records.texts)
  const parser = context.build.call('parse_records', plan.output[0], requestOf(node), jsonLiteral(typeToJson(schema)))
  const output = schema.fields.map(newAttribute)
  return analyzedOf(restrict(generate(plan, parser as Call, output), output))
}

function textsOf(context: Context, child: UnresolvedPlan): UnresolvedPlan {
  const fields = fieldsOf(context, child)
  if (fields.length !== 1)
    throw analysisError('DATAFRAME_INPUT_NOT_SINGLE_COLUMN', `The records must be one column, not ${fields.length}.`)
  if (fields[0].type.kind !== 'string')
    throw analysisError(
      'DATAFRAME_INPUT_NOT_STRING_TYPE',
      `The records must be strings, not ${simpleString(fields[0].type)}.`,
    )
  return toDF(child, ['value'])
}

function checkSchema({ format }: Parse, schema: StructType, options: FormatOptions): void {
  checkCorruptColumn(schema, options)
  if (containsType(schema, (type) => type.kind === 'string' && type.bound !== undefined))
    throw analysisError(
      'UNSUPPORTED_CHAR_OR_VARCHAR_AS_STRING',
      'Records cannot be read as CHAR or VARCHAR. Use STRING.',
    )
  if (format !== 'csv' && containsType(schema, (type) => type.kind === 'map' && type.key.kind !== 'string')) {
    const label = format.toUpperCase()
    throw analysisError(
      `INVALID_${label}_SCHEMA_MAP_TYPE`,
      `The keys of a map that is read from ${label} must be strings.`,
    )
  }
}

function documentRecords(context: Context, node: Parse, texts: UnresolvedPlan, options: FormatOptions): Records {
  const variantColumn = options.text('singleVariantColumn')
  const schema =
    node.schema ??
    (variantColumn === undefined
      ? finishInferred(inferredType(context, node, texts, options), options.flag('dropFieldIfAllNull'))
      : structType([field(variantColumn, VARIANT)]))
  return { texts, schema: (schema as StructType | undefined) ?? structType([]) }
}

/** As in Spark, blank texts and comments are no records, and neither is any text that equals the header. */
function csvRecords(context: Context, node: Parse, all: UnresolvedPlan, options: FormatOptions): Records {
  const csv = csvOptionsOf(options, 'read')
  const comment = options.text('comment')
  const conditions = [call('>', call('length', call('trim', TEXT)), intLiteral(0))]
  if (comment) conditions.push(call('not', call('startswith', TEXT, textLiteral(comment))))
  const filled = where(all, combine('and', conditions))
  const lines: UnresolvedPlan =
    csv.skipRows > 0 ? { kind: 'Offset', child: filled, count: intLiteral(csv.skipRows) } : filled
  if (node.schema && !csv.header) return { texts: lines, schema: node.schema }
  const first = firstText(context, context.analyze(limit(lines, 1)).plan)
  if (first === undefined) return { texts: lines, schema: node.schema ?? structType([]) }
  const texts = csv.header ? where(lines, call('not', call('=', TEXT, textLiteral(first)))) : lines
  const fields = limitedSplitter(options)(first)
  if (node.schema) {
    if (!options.flag('enforceSchema', true)) checkHeader(context, fields, node.schema, options)
    return { texts, schema: node.schema }
  }
  const names = csv.header ? headerNames({ text: first, fields }, csv) : fields.map((_, i) => `_c${i}`)
  const inferred = options.flag('inferSchema') ? inferredType(context, node, texts, options).fields : []
  const types = inferred.map(({ type }) => (type.kind === 'null' ? STRING : type))
  return { texts, schema: structType(names.map((name, i) => field(name, types[i] ?? STRING))) }
}

function checkHeader(
  context: Context,
  header: readonly (string | null)[],
  schema: StructType,
  options: FormatOptions,
): void {
  const names = schema.fields.map(({ name }) => name).filter((name) => name !== corruptColumnOption(options))
  if (header.length === names.length && names.every((name, i) => context.sameName(name, header[i] ?? ''))) return
  const message = `The header has ${excerpt(header.join(', '))}, where the schema has ${excerpt(names.join(', '))} (enforceSchema is false).`
  throw new IllegalArgumentException('_LEGACY_ERROR_TEMP_3241', message)
}

function inferredType(context: Context, node: Parse, texts: UnresolvedPlan, options: FormatOptions): StructType {
  const ratio = samplingRatioOf(options)
  const sampling = { lowerBound: 0, upperBound: ratio, withReplacement: false, seed: 1n }
  const { plan } = context.analyze(ratio < 1 ? { kind: 'Sample', child: texts, ...sampling } : texts)
  const inference = context.build.call('infer_records', plan.output[0], requestOf(node)) as AggregateCall
  return typeFromJson(JSON.parse(firstText(context, aggregate(plan, [], [named('type', inference)]))!)) as StructType
}

function firstText(context: Context, plan: LogicalPlan): string | undefined {
  return context.env.collect(plan).flatMap(rowsOf)[0]?.[0] as string | undefined
}

/** A plan can be printed, so the options of file systems, which may hold keys, are left out of it. */
function requestOf({ format, options }: Parse): Expr {
  const own = Object.entries(options).filter(([name]) => !name.startsWith('fs.'))
  return jsonLiteral({ format, options: Object.fromEntries(own) })
}

function jsonLiteral(value: unknown): Expr {
  return literal(JSON.stringify(value), STRING)
}
