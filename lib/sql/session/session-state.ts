import type { Settings } from '../../conf/setting'
import { PySparkRuntimeError } from '../../data/errors/exceptions'
import type { Backend } from '../../plan/backend'
import type { Engine } from '../../planner/engine'
import { Operations } from './async-operations'

/** What a session is made of. Whatever runs plans but makes no frames takes this rather than the `SparkSession`. */
export class SessionState {
  readonly operations = new Operations()

  constructor(readonly engine: Engine) {}

  /** The engine, unless it has been stopped. */
  get running(): Engine {
    if (!this.engine.isStopped) return this.engine
    throw new PySparkRuntimeError('SESSION_STOPPED', 'The session has been stopped. Start another with the builder.')
  }

  get backend(): Backend {
    return this.running.backend
  }

  get settings(): Settings {
    return this.backend.settings.getAll()
  }
}
