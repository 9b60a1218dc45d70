import { lazy } from '../host/index'
import { reportHook } from '../sql/session/report-hook'

const writeReport = lazy<typeof import('./write-report')>(() => require('./write-report'))

// Importing flintframe loads only this. The rest, and the graph layout, wait for the first report.
reportHook.write = (path, session) => writeReport().writeReport(path, session)
