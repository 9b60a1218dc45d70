import type { Settings } from '../../conf/setting'
import { PySparkException } from '../../data/errors/exceptions'
import { lazy } from '../../host/index'
import type { LogicalPlan } from '../../plan/logical'
import type { ExternalSource } from '../../plan/sources'
import type { Read } from '../../plan/unresolved-plan'
import type { JobRunner } from '../../scheduler/job'
import type { CacheManager } from '../cache-manager'
import { mapSources } from './map-sources'

const formats = lazy<typeof import('../../formats/index')>(() => require('../../formats/index'))
const locations = lazy<typeof import('../../tables/locations')>(() => require('../../tables/locations'))

/** Lists the files of the frames that are read by path, and lists them again for the cached ones whose files change. */
export class PathSources {
  readonly #origins = new WeakMap<ExternalSource, Read>()
  #successors: WeakMap<ExternalSource, ExternalSource> | undefined

  constructor(private readonly runner: JobRunner) {}

  /** A frame lists its files once, when it is read. */
  resolve(read: Read, settings: Settings): ExternalSource {
    const source = formats().resolveSource(read, settings, this.runner)
    this.#origins.set(source, read)
    return source
  }

  /** As in Spark, the cached frames that read beneath a path that has changed list their files again, and fill again. */
  refreshCached(path: string, settings: Settings, cache: CacheManager): void {
    if (cache.isEmpty) return
    const storage = locations().storageOf(path, settings)
    const prefix = storage.uriOf(storage.qualify(path))
    const isBeneath = (file: string): boolean => file === prefix || file.startsWith(`${prefix}/`)
    const relisted = (source: ExternalSource): ExternalSource => {
      const read = this.#origins.get(source)
      if (!read || !formats().inputFilesOf(source).some(isBeneath)) return source
      const successors = (this.#successors ??= new WeakMap())
      if (!successors.has(source)) successors.set(source, this.#successorOf(source, read, settings))
      return successors.get(source)!
    }
    cache.refresh((plan) => mapSources(plan, relisted))
  }

  /** The plan, reading the latest listing of each source that has been refreshed. */
  refreshed(plan: LogicalPlan): LogicalPlan {
    const successors = this.#successors
    const latest = (source: ExternalSource): ExternalSource =>
      successors?.has(source) ? latest(successors.get(source)!) : source
    return successors ? mapSources(plan, latest) : plan
  }

  #successorOf(source: ExternalSource, read: Read, settings: Settings): ExternalSource {
    try {
      return this.resolve({ ...read, schema: source.schema }, settings)
    } catch (error) {
      // The frame keeps its old listing, and says what is missing when it is next read.
      if (!(error instanceof PySparkException)) throw error
      return { ...source }
    }
  }
}
