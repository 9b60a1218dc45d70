import type { Settings } from '../../conf/setting'
import { PySparkException } from '../../data/errors/exceptions'
import type { LogicalPlan } from '../../plan/logical'
import type { ExternalSource } from '../../plan/sources'
import type { Read } from '../../plan/unresolved-plan'
import type { JobRunner } from '../../scheduler/job'
import type { CacheManager } from '../cache-manager'
import { mapSources } from './map-sources'

const formats = (): typeof import('../../formats/index') =>
  require('../../formats/index') as typeof import('../../formats/index')

const origins = new WeakMap<ExternalSource, Read>()
const successors = new WeakMap<ExternalSource, ExternalSource>()
let anyRefreshed = false

/** A frame lists its files once, when it is read. */
export function resolvePaths(read: Read, settings: Settings, runner: JobRunner): ExternalSource {
  const source = formats().resolveSource(read, settings, runner)
  origins.set(source, read)
  return source
}

/** As in Spark, the cached frames that read beneath a path that has changed list their files again, and fill again. */
export function refreshCachedPath(path: string, settings: Settings, cache: CacheManager): void {
  if (cache.isEmpty) return
  const { storageOf } = require('./locations') as typeof import('./locations')
  const storage = storageOf(path, settings)
  const prefix = storage.uriOf(storage.qualify(path))
  const relisted = (source: ExternalSource): ExternalSource => {
    const read = origins.get(source)
    if (
      !read ||
      !formats()
        .inputFilesOf(source)
        .some((file) => file === prefix || file.startsWith(`${prefix}/`))
    )
      return source
    try {
      if (!successors.has(source))
        successors.set(source, resolvePaths({ ...read, schema: source.schema }, settings, cache.runner))
    } catch (error) {
      // The frame keeps its old listing, and says what is missing when it is next read.
      if (!(error instanceof PySparkException)) throw error
      successors.set(source, { ...source })
    }
    anyRefreshed = true
    return successors.get(source)!
  }
  cache.refresh((plan) => mapSources(plan, relisted))
}

/** The plan, reading the latest listing of each source that has been refreshed. */
export function withRefreshedPaths(plan: LogicalPlan): LogicalPlan {
  const latest = (source: ExternalSource): ExternalSource =>
    successors.has(source) ? latest(successors.get(source)!) : source
  return anyRefreshed ? mapSources(plan, latest) : plan
}
