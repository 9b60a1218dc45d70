// One Spark Connect server on local[4] for the whole run. FLINTFRAME_TEST_SERVER names one that is already running.
import { SparkSession } from 'flintframe'
import { SparkProcesses } from './spark-processes.mjs'

let processes

export async function mochaGlobalSetup() {
  if (process.env.FLINTFRAME_TEST_SERVER) return
  processes = new SparkProcesses()
  process.env.FLINTFRAME_TEST_SERVER = await processes.startConnectServer('local[4]')
}

export async function mochaGlobalTeardown() {
  await processes?.stop()
}

export function remoteSession(settings = {}, url = process.env.FLINTFRAME_TEST_SERVER) {
  return SparkSession.builder.remote(url).config({ map: settings }).create()
}
