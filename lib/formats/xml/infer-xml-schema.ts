import { bernoulliCellSampler } from '../../data/random/jvm-random'
import { STRING, field, structType, type DataType, type StructType } from '../../data/types/data-types'
import { codeOf } from '../../host/index'
import type { Options } from '../../plan/unresolved-plan'
import { FormatOptions } from '../../records/format-options'
import { finishInferred } from '../../records/merge-inferred-types'
import { corruptColumnOption, expectsMalformed, parseModeOption } from '../../records/parse-modes'
import { xmlInference } from '../../records/xml/infer-xml-type'
import { XmlMapping } from '../../records/xml/xml-members'
import type { JobRunner, StageContext, Task } from '../../scheduler/job'
import { guarded } from '../files/file-scan'
import { planPartitions, type FilePartition } from '../files/file-splits'
import type { FileStatus } from '../../storage/file-system'
import { inferenceJob, samplingRatioOf } from '../values/inference-job'
import { malformedRecord } from '../values/malformed'
import { rowTagOption, xmlRecords } from './xml-records'

const NO_FIELDS = structType([])

export function inferXmlSchema(
  files: readonly FileStatus[],
  options: FormatOptions,
  runner: JobRunner,
): StructType | undefined {
  rowTagOption(options)
  if (files.length === 0) return undefined
  const { settings } = options
  const { merge } = xmlInference(new XmlMapping(options))
  const partitions = planPartitions([{ values: [], files }], () => false, settings, runner.defaultParallelism)
  const job = inferenceJob<DataType>('XML', codeOf('infer-xml-schema', 'inferType'), options.values, partitions)
  const type = runner.run(job, { name: 'xml', settings }).reduce(merge, NO_FIELDS)
  return (finishInferred(type, false) as StructType | undefined) ?? NO_FIELDS
}

/** The task of the inference job: the struct that holds the records of one partition. */
export function inferType(values: Options, stage: StageContext): Task<FilePartition, DataType> {
  const options = new FormatOptions(values, stage.settings)
  const { structOf, merge } = xmlInference(new XmlMapping(options))
  const mode = parseModeOption(options)
  const ratio = samplingRatioOf(options)
  const corruptColumn = structType([field(corruptColumnOption(options), STRING)])
  return (splits, task) => {
    const sample = ratio < 1 ? bernoulliCellSampler(0, ratio, 1, task.partition) : undefined
    let type: DataType = NO_FIELDS
    for (const split of splits) {
      const read = () => xmlRecords(split, options, (message) => task.warn(message), expectsMalformed(options))
      for (const { root, line } of guarded(split, options, task, read)) {
        if (sample?.() === 0) continue
        if (typeof root !== 'string') type = merge(type, structOf(root))
        else if (mode === 'FAILFAST') throw malformedRecord(split.file.path, line, root)
        else if (mode === 'PERMISSIVE') type = merge(type, corruptColumn)
      }
    }
    return type
  }
}
