import { SparkException, notImplemented } from '../data/errors/exceptions'
import { host } from '../host/index'

/** What a `local…` master URL says. */
export interface Master {
  /** The N of `local[N]`. It fixes the partitioning, whatever the machine. */
  readonly slots: number
  /** The F of `local[N,F]`: how many times a task may fail before its job does. */
  readonly maxFailures?: number
}

const LOCAL = /^local(?:\[(\d+|\*)(?:\s*,\s*(\d+))?\])?$/
const CLUSTER = /^(spark:\/\/|k8s:\/\/|yarn$|local-cluster\[)/

export function parseMaster(url: string): Master {
  const match = LOCAL.exec(url)
  if (!match) {
    if (CLUSTER.test(url)) throw notImplemented(`The master ${url}`, 'Use local[N], or remote() for Spark Connect.')
    throw invalidMaster(url, 'write local, local[N], local[*] or local[N,F]')
  }
  const [, threads = '1', failures] = match
  const slots = threads === '*' ? host.system.cores() : Number(threads)
  if (slots < 1 || slots >= 2 ** 31) throw invalidMaster(url, 'N must be a positive 32-bit number')
  return { slots, maxFailures: failures === undefined ? undefined : Math.max(1, Number(failures)) }
}

function invalidMaster(url: string, advice: string): SparkException {
  return new SparkException('INVALID_MASTER_URL', `'${url}' is not a master URL: ${advice}.`, { parameters: { url } })
}
