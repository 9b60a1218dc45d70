import { field, LONG, STRING, structType, TIMESTAMP } from '../data/types/data-types'

/** The hidden column of a source made of files: where each row was read from. */
export const FILE_METADATA = field(
  '_metadata',
  structType([
    field('file_path', STRING, false),
    field('file_name', STRING, false),
    field('file_size', LONG, false),
    field('file_block_start', LONG, false),
    field('file_block_length', LONG, false),
    field('file_modification_time', TIMESTAMP, false),
  ]),
  false,
)
