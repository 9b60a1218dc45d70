import type { Setting } from '../setting'
import * as adaptive from './adaptive-settings'
import * as catalog from './catalog-settings'
import * as collections from './collection-settings'
import * as connect from './connect-settings'
import * as dialect from './dialect-settings'
import * as execution from './execution-settings'
import * as files from './file-settings'
import * as json from './json-settings'
import * as legacy from './legacy-settings'
import * as planner from './planner-settings'
import * as scheduler from './scheduler-settings'
import * as sql from './sql-settings'

/** Every setting that flintframe acts on, by key. */
export const DECLARED_SETTINGS: ReadonlyMap<string, Setting<unknown>> = new Map(
  [adaptive, catalog, collections, connect, dialect, execution, files, json, legacy, planner, scheduler, sql]
    .flatMap((area) => Object.values<Setting<unknown>>(area))
    .map((setting) => [setting.key, setting]),
)
