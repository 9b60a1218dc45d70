import { reportHook } from '../sql/session/report-hook'

// Importing flintframe loads only this. The rest, and the graph layout, wait for the first report.
reportHook.write = (path, session) =>
  (require('./write-report') as typeof import('./write-report')).writeReport(path, session)
