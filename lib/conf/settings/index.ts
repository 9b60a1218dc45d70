import type { Setting } from '../setting'
import * as collections from './collections'
import * as connect from './connect'
import * as dialect from './dialect'
import * as adaptive from './adaptive'
import * as execution from './execution'
import * as files from './files'
import * as json from './json'
import * as planner from './planner'
import * as scheduler from './scheduler'
import * as sql from './sql'

/** Every setting that flintframe acts on, by key. */
export const DECLARED_SETTINGS: ReadonlyMap<string, Setting<unknown>> = new Map(
  [adaptive, collections, connect, dialect, execution, files, json, planner, scheduler, sql]
    .flatMap((area) => Object.values<Setting<unknown>>(area))
    .map((setting) => [setting.key, setting]),
)
