import { INT, LONG, STRING } from '../../data/types/data-types'
import { addLongs, multiplyLongs } from '../../data/values/long'
import { shownAs } from '../call-shapes'
import { defineScalar } from '../definition'

const OF_THE_TASK = { params: '', args: [], nondeterministic: true } as const
const ROWS_PER_PARTITION = 2 ** 33

export const sparkPartitionId = defineScalar({
  ...OF_THE_TASK,
  name: 'spark_partition_id',
  doc: 'The number of the partition that holds the row.',
  examples: { 'spark_partition_id()': '0' },
  returns: INT,
  display: shownAs('SPARK_PARTITION_ID'),
  prepare: (_, state) => () => state.partition,
})

export const monotonicallyIncreasingId = defineScalar({
  ...OF_THE_TASK,
  name: 'monotonically_increasing_id',
  doc: 'A unique, increasing number for each row: its partition times 2³³, plus its position there.',
  examples: { 'monotonically_increasing_id()': '0' },
  returns: LONG,
  prepare(_, state) {
    let row = 0
    return () => addLongs(multiplyLongs(state.partition, ROWS_PER_PARTITION), row++)
  },
})

export const inputFileName = defineScalar({
  ...OF_THE_TASK,
  name: 'input_file_name',
  doc: 'The URI of the file that the row was read from; empty if there is none.',
  examples: { 'length(input_file_name())': '0' },
  returns: STRING,
  prepare: (_, state) => () => state.inputFile?.name ?? '',
})

export const inputFileBlockStart = defineScalar({
  ...OF_THE_TASK,
  name: 'input_file_block_start',
  doc: 'The offset of the piece of a file that the row was read from; -1 if there is none.',
  examples: { 'input_file_block_start()': '-1' },
  returns: LONG,
  prepare: (_, state) => () => state.inputFile?.start ?? -1,
})

export const inputFileBlockLength = defineScalar({
  ...OF_THE_TASK,
  name: 'input_file_block_length',
  doc: 'The length of the piece of a file that the row was read from; -1 if there is none.',
  examples: { 'input_file_block_length()': '-1' },
  returns: LONG,
  prepare: (_, state) => () => state.inputFile?.length ?? -1,
})
