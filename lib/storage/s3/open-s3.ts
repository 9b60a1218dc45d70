import { codeOf, host } from '../../host/index'
import type { FormatOptions } from '../../records/format-options'
import { callBlocking } from '../../threads/blocking-calls'
import { checkPeerInstalled } from '../optional-peer'
import { thisThread } from '../process-owner'
import type { Store } from '../store'
import { bucketConfig } from './s3-config'
import type { Send } from './s3-connection'
import { S3Store } from './s3-store'
import { UploadNotes } from './upload-notes'

export function openS3(options: FormatOptions): Store {
  checkPeerInstalled('@aws-sdk/client-s3', 'Reading or writing S3')
  const send: Send = (bucket, name, ...args) =>
    callBlocking(codeOf('s3-requests', name), [bucketConfig(bucket, options), ...args])
  const notes = new UploadNotes(host.files, host.system.temporaryFolder())
  return new S3Store({
    send,
    notes,
    actor: thisThread(),
    partBytesOf: (bucket) => bucketConfig(bucket, options).partBytes,
  })
}
