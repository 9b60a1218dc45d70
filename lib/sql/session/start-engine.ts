import type { Settings } from '../../conf/setting'
import { lazy } from '../../host/index'
import type { Engine } from '../../planner/engine'

const local = lazy<typeof import('../../planner/local-engine')>(() => require('../../planner/local-engine'))
const connect = lazy<typeof import('../../connect/remote-engine')>(() => require('../../connect/remote-engine'))

/** The one place in the facade that names either engine. `url` is a connection string of Spark Connect. */
export function startEngine(url: string | undefined, settings: Settings): Engine {
  return url === undefined ? local().LocalEngine.start(settings) : connect().RemoteEngine.connect(url, settings)
}
