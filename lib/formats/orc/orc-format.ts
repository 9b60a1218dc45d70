import { readSetting } from '../../conf/setting'
import { ORC_MERGE_SCHEMA } from '../../conf/settings/file-settings'
import { containsType, type StructType } from '../../data/types/data-types'
import { lazy } from '../../host/index'
import { fileSystemOf } from '../../storage/file-systems'
import type { FileFormat } from '../format'
import { schemaOfFiles } from '../merge-schemas'
import { openOrcReader } from './orc-reader'
import { kindOf, typeOf } from './orc-schema'
import { readTail } from './orc-tail'

const writer = lazy<typeof import('./orc-writer')>(() => require('./orc-writer'))

export const orcFormat: FileFormat = {
  label: 'ORC',
  // prettier-ignore
  optionNames: [
    'mergeSchema', 'orc.compress', 'orc.compress.size', 'orc.stripe.size', 'orc.dictionary.key.threshold',
    'orc.force.positional.evolution',
  ],
  refusedOptions: /^orc\./,
  supportsType: (type) => !containsType(type, (inner) => kindOf(inner) === undefined),
  inferSchema(files, options) {
    const merges = options.flag('mergeSchema', readSetting(options.settings, ORC_MERGE_SCHEMA))
    return schemaOfFiles(files, merges, options, (file) => {
      const { root } = readTail(fileSystemOf(file.path, options), file, 'CANNOT_READ_FILE_FOOTER')
      // Hive leaves files without columns for tasks without rows.
      return root.children.length > 0 ? (typeOf(root) as StructType) : undefined
    })
  },
  checkRead() {},
  isSplittable: () => true,
  openReader: openOrcReader,
  prepareWrite: (schema, options) => writer().prepareOrcWrite(schema, options),
}
