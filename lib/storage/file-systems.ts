import { notImplemented } from '../data/errors/exceptions'
import type { FormatOptions } from '../records/format-options'
import type { FileSystem } from './file-system'
import { localFileSystem } from './local'

/** Every file system, by the scheme of its paths. */
const FILE_SYSTEMS = new Map<string, (options: FormatOptions) => FileSystem>([
  ['file', () => localFileSystem],
  ['s3', openS3],
  ['s3a', openS3],
  ['s3n', openS3],
])

function openS3(options: FormatOptions): FileSystem {
  return (require('./s3/s3-store') as typeof import('./s3/s3-store')).s3FileSystem(options)
}

export function fileSystemOf(path: string, options: FormatOptions): FileSystem {
  // A scheme has at least two letters, so that `C:/data` is a local path.
  const scheme = /^([a-z][a-z\d+.-]+):\//i.exec(path)?.[1].toLowerCase() ?? 'file'
  const open = FILE_SYSTEMS.get(scheme)
  if (open) return open(options)
  const advice = 'Copy the files to a local disk, or run the query on a cluster through Spark Connect.'
  throw notImplemented(`The file system ${scheme}://`, advice)
}
