import { SparkRuntimeException } from '../../data/errors/exceptions'
import { onTopic, warnOnce } from '../../data/errors/warnings'
import { bernoulliCellSampler } from '../../data/random/jvm-random'
import { NULL, STRING, field, structType, type DataType, type StructType } from '../../data/types/data-types'
import { BATCH_ROWS } from '../../data/vectors/vector'
import { Bytes, codeOf } from '../../host/index'
import type { Options } from '../../plan/unresolved-plan'
import { TypeInference } from '../../records/csv/infer-csv-types'
import { FormatOptions } from '../../records/format-options'
import { expectsMalformed } from '../../records/parse-modes'
import type { JobRunner, StageContext, Task } from '../../scheduler/job'
import type { FileStatus } from '../../storage/file-system'
import { isSplittableByLine } from '../../storage/lines/text-layout'
import { nameKeyOf } from '../column-names'
import { guarded } from '../files/file-scan'
import { planPartitions, type FilePartition } from '../files/file-splits'
import { inferenceJob, samplingRatioOf } from '../values/inference-job'
import { fieldText, limitOf, markNulls, nextUnusual, readNumbers, spellingOf } from './csv-columns'
import { csvOptionsOf, type CsvOptions } from './csv-options'
import { SplitRecords, firstRecordOf, type Header } from './csv-records'
import { ABSENT, Tokenizer } from './csv-tokenizer'
import { textByAccident } from './text-by-accident'

interface InferencePayload {
  readonly options: Options
  readonly first: Header
  readonly names: readonly string[]
  readonly firstFile: string
}

export function inferCsvSchema(
  files: readonly FileStatus[],
  options: FormatOptions,
  runner: JobRunner,
): StructType | undefined {
  const csv = csvOptionsOf(options, 'read')
  if (files.length === 0) return undefined
  const { settings } = options
  const partitions = planPartitions(
    [{ values: [], files }],
    (file) => isSplittableByLine(file, options),
    settings,
    runner.defaultParallelism,
  )
  const first = firstRecord(partitions, csv)
  if (!first) return structType([])
  const names = csv.header ? headerNames(first, csv) : first.fields.map((_, i) => `_c${i}`)
  if (!options.flag('inferSchema')) return structType(names.map((name) => field(name, STRING)))

  samplingRatioOf(options)
  const inference = new TypeInference(options)
  const payload: InferencePayload = { options: options.values, first, names, firstFile: files[0].path }
  const job = inferenceJob<DataType[]>('CSV', codeOf('infer-csv-schema', 'inferTypes'), payload, partitions)
  const results = runner.run(job, { name: 'csv', settings })
  const types = results.reduce((merged, own) => merged.map((type, i) => inference.merge(type, own[i])))
  return structType(names.map((name, i) => field(name, types[i].kind === 'null' ? STRING : types[i])))
}

/** The one that a scan would meet first, which is in the largest file. */
function firstRecord(partitions: readonly FilePartition[], csv: CsvOptions): Header | undefined {
  for (const split of partitions.flat().filter(({ start }) => start === 0)) {
    const [first] = guarded(split, csv.all, { warn: warnOnce, checkCancelled() {} }, () => [
      firstRecordOf(split.file, csv),
    ])
    if (!first) continue
    const problem =
      first.fields.length > csv.maxColumns
        ? `more than ${csv.maxColumns} fields (maxColumns)`
        : first.fields.some((text) => text !== null && text.length > csv.maxCharsPerColumn) &&
          `a field of more than ${csv.maxCharsPerColumn} characters (maxCharsPerColumn)`
    if (problem)
      throw new SparkRuntimeException('MALFORMED_CSV_RECORD', `The first record of ${split.file.path} has ${problem}.`)
    return first
  }
  return undefined
}

/** An empty name becomes `_c` and its position, and a name that repeats gets its position after it. */
export function headerNames({ fields }: Header, csv: CsvOptions): string[] {
  const key = nameKeyOf(csv.all.settings)
  const texts = fields.map((text) => (text === '' ? (csv.emptyValue ?? '') : (text ?? '')))
  const counts = new Map<string, number>()
  for (const text of texts) counts.set(key(text), (counts.get(key(text)) ?? 0) + 1)
  return texts.map((text, i) =>
    text === '' || text === csv.nullValue ? `_c${i}` : counts.get(key(text))! > 1 ? text + i : text,
  )
}

/** The task of the inference job: the type of each column in one partition. */
export function inferTypes(
  { options: values, first, names, firstFile }: InferencePayload,
  stage: StageContext,
): Task<FilePartition, DataType[]> {
  const options = new FormatOptions(values, stage.settings)
  const csv = csvOptionsOf(options, 'read')
  const inference = new TypeInference(options)
  const ratio = samplingRatioOf(options)
  const header = csv.header && !csv.dialect.multiLine ? Bytes.from(first.text) : undefined
  const tokenizer = new Tokenizer(csv.dialect)
  return (splits, task) => {
    const types: DataType[] = first.fields.map(() => NULL)
    const sample = ratio < 1 ? bernoulliCellSampler(0, ratio, 1, task.partition) : undefined
    let open = types.map((_, column) => column)
    tokenizer.select(open, false)
    for (const split of splits) {
      const records = new SplitRecords(
        split,
        csv,
        tokenizer,
        (message) => task.warn(message),
        expectsMalformed(options),
      )
      for (const run of guarded(split, options, task, () => records.dataRuns())) {
        leaveOut(run, header, sample)
        open.forEach((column, slot) => {
          types[column] = widenByRun(types[column], run, slot, csv, inference, (row) => {
            const problem = textByAccident(names[column], textsAround(run, row, slot, csv), options)
            if (problem) task.warn(onTopic([firstFile, values, problem.cause], `${split.file.path} ${problem.text}.`))
          })
        })
        // Nothing is wider than a string, so such a column is not looked at again.
        open = open.filter((column) => types[column].kind !== 'string')
        if (open.length === 0) return types
        tokenizer.select(open, false)
      }
    }
    return types
  }
}

/** Blanks the records that are not sampled, and as Spark does, those that repeat the header. */
function leaveOut(
  { bytes, spans, stride, starts, ends, count }: Tokenizer,
  header: Bytes | undefined,
  sample?: () => number,
): void {
  for (let row = 0; row < count; row++) {
    const start = starts[row]
    const repeats =
      header?.length === ends[row] - start &&
      bytes[start] === header[0] &&
      header.compare(bytes, start, ends[row]) === 0
    if (repeats || sample?.() === 0) spans.fill(ABSENT, row * stride, (row + 1) * stride)
  }
}

const NEIGHBOURS = 20

/** A field's text, and then those of the records around it. */
function textsAround(run: Tokenizer, row: number, slot: number, csv: CsvOptions): string[] {
  const start = Math.max(0, row - NEIGHBOURS)
  const rows = Array.from({ length: Math.min(2 * NEIGHBOURS, run.count - start) }, (_, i) => start + i)
  return [row, ...rows.filter((other) => other !== row)].flatMap((one) => fieldText(run, one, slot, csv) || [])
}

const numbers = new Float64Array(BATCH_ROWS)

/** `inference.widen` over a run, which passes quickly over the fields that plainly have the type so far. */
function widenByRun(
  type: DataType,
  run: Tokenizer,
  slot: number,
  csv: CsvOptions,
  inference: TypeInference,
  onString: (row: number) => void,
): DataType {
  markNulls(run, slot, csv)
  let checked: DataType['kind'] | undefined
  for (let row = 0; type.kind !== 'string'; row++) {
    if (type.kind !== checked)
      readNumbers(run, slot, type.kind === 'decimal' ? 'other' : spellingOf(type, csv), -1, numbers)
    checked = type.kind
    row = nextUnusual(numbers, row, run.count, limitOf(type))
    if (row === run.count) break
    const text = fieldText(run, row, slot, csv)
    if (text) type = inference.widen(type, text)
    if (type.kind === 'string') onString(row)
  }
  return type
}
