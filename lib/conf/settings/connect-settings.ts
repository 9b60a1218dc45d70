import { boolean, defineSetting, integer } from '../setting'

export const RETRY_SECONDS = defineSetting({
  key: 'flintframe.connect.retrySeconds',
  type: integer(0),
  default: '60',
  static: true,
  doc: 'How long a remote session keeps retrying a server that has stopped answering.',
})

export const CLASSIC_SLICES = defineSetting({
  key: 'flintframe.connect.classicSlices',
  type: boolean,
  default: 'false',
  doc: 'A remote `createDataFrame` partitions its rows as a local one does, and is never broadcast unasked.',
})
