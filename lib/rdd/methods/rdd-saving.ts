import { lazy } from '../../host/index'
import type { Elements } from '../engine/elements'
import { expectInteger, expectString, readOptions } from '../rdd-arguments'
import type { Handle } from './rdd-handle'

const elementFiles = lazy<typeof import('../files/element-files')>(() => require('../files/element-files'))
const saving = lazy<typeof import('../files/save-parts')>(() => require('../files/save-parts'))

export function saveAsTextFile<T>({ runtime, node }: Handle<T>, path: string, args: readonly unknown[]): void {
  const options = readOptions<{ compressionCodecClass?: string }>('saveAsTextFile', args, 'compressionCodecClass')
  const { extensionOfCodec, saveParts, writeLines } = saving()
  const extension = extensionOfCodec(options.compressionCodecClass)
  const write = (elements: Elements<T>, append: (bytes: Uint8Array) => void): void =>
    writeLines(elements, append, extension !== '')
  const request = { node, folder: expectString('path', path), settings: runtime.settings.snapshot, extension, write }
  runtime.run('saveAsTextFile', (job) => saveParts(job, request))
}

export function saveAsPickleFile<T>({ runtime, node }: Handle<T>, path: string, args: readonly unknown[]): void {
  const { batchSize = 0 } = readOptions<{ batchSize?: number }>('saveAsPickleFile', args, 'batchSize')
  expectInteger('batchSize', batchSize)
  runtime.run('saveAsPickleFile', (job) =>
    elementFiles().savePickleFile(job, node, expectString('path', path), runtime.settings.snapshot),
  )
}
