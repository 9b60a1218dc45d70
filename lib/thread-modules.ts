import { lazy } from './host/lazy'

/**
 * The modules whose functions one thread names for another to run, with `codeOf`: tasks, their sinks, and the services
 * behind blocking calls. Every thread finds them here, so this file stands above the layers, as an entry point does.
 */
export const THREAD_MODULES = {
  'error-transport': lazy<typeof import('./threads/error-transport')>(() => require('./threads/error-transport')),
  'infer-csv-schema': lazy<typeof import('./formats/csv/infer-csv-schema')>(() =>
    require('./formats/csv/infer-csv-schema'),
  ),
  'infer-json-schema': lazy<typeof import('./formats/json/infer-json-schema')>(() =>
    require('./formats/json/infer-json-schema'),
  ),
  'infer-xml-schema': lazy<typeof import('./formats/xml/infer-xml-schema')>(() =>
    require('./formats/xml/infer-xml-schema'),
  ),
  'jdbc-spool': lazy<typeof import('./formats/jdbc/spool')>(() => require('./formats/jdbc/spool')),
  'mysql-driver': lazy<typeof import('./formats/jdbc/mysql/mysql-driver')>(() =>
    require('./formats/jdbc/mysql/mysql-driver'),
  ),
  noop: lazy<typeof import('./formats/noop')>(() => require('./formats/noop')),
  'pool-worker': lazy<typeof import('./scheduler/pool/pool-worker')>(() => require('./scheduler/pool/pool-worker')),
  'postgres-driver': lazy<typeof import('./formats/jdbc/postgres/postgres-driver')>(() =>
    require('./formats/jdbc/postgres/postgres-driver'),
  ),
  'query-tasks': lazy<typeof import('./execution/stages/query-tasks')>(() => require('./execution/stages/query-tasks')),
  'rdd-tasks': lazy<typeof import('./rdd/engine/rdd-tasks')>(() => require('./rdd/engine/rdd-tasks')),
  's3-requests': lazy<typeof import('./storage/s3/s3-requests')>(() => require('./storage/s3/s3-requests')),
  'summarize-partition': lazy<typeof import('./execution/stages/summarize-partition')>(() =>
    require('./execution/stages/summarize-partition'),
  ),
  'transport-service': lazy<typeof import('./connect/transport/transport-service')>(() =>
    require('./connect/transport/transport-service'),
  ),
  'user-task': lazy<typeof import('./scheduler/closure/user-task')>(() => require('./scheduler/closure/user-task')),
  'write-task': lazy<typeof import('./formats/files/write-task')>(() => require('./formats/files/write-task')),
}
