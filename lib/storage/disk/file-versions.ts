/** Each read opens its file anew, and so must make sure that it is still the file that was listed. */
import type { FileInfo, Files, OpenFile } from '../../host/files'
import { Bytes } from '../../host/index'
import type { FileStatus } from '../file-system'
import { FileChanged } from '../store'

const FINGERPRINT_BYTES = 1024

/** `<inode>:<changed>`, and after `withFingerprint` also `:<hash>`. */
export function versionOf({ inode, changedMs }: FileInfo): string {
  return `${inode}:${changedMs}`
}

function using<T>(files: Files, path: string, use: (file: OpenFile) => T): T {
  const file = files.open(path, 'read')
  try {
    return use(file)
  } finally {
    file.close()
  }
}

/** Of the first and the last bytes before `size`, which an append leaves alone and a rewrite hardly ever does. */
function fingerprintOf(file: OpenFile, size: number): string {
  const length = Math.min(size, FINGERPRINT_BYTES)
  const ends = new Uint8Array(2 * length)
  file.read(ends.subarray(0, length), 0)
  file.read(ends.subarray(length), size - length)
  let hash = 0x811c9dc5
  for (const byte of ends) hash = Math.imul(hash ^ byte, 0x01000193)
  return String(hash)
}

export function withFingerprint(files: Files, status: FileStatus): FileStatus {
  try {
    return using(files, status.path, (file) => {
      const fingerprint = fingerprintOf(file, status.size)
      return file.info().size < status.size ? status : { ...status, version: `${status.version}:${fingerprint}` }
    })
  } catch {
    // The scan reports what is wrong with it, or passes over it as its options say.
    return status
  }
}

function isSameVersion(file: OpenFile, { version, size, modified }: FileStatus): boolean {
  if (version === undefined) return true
  const [inode, changed, fingerprint] = version.split(':')
  const now = file.info()
  const isSameFile = String(now.inode) === inode
  // Some network disks number their files afresh now and then.
  if (now.size === size && now.modifiedMs === modified) return isSameFile || String(now.changedMs) === changed
  return isSameFile && now.size > size && fingerprint === fingerprintOf(file, size)
}

export function readVersion(files: Files, status: FileStatus, position: number, length: number): Bytes {
  return using(files, status.path, (file) => {
    const bytes = Bytes.allocUnsafeSlow(length)
    const filled = file.read(bytes, position)
    // After the read, so that a change during it is seen too.
    if (!isSameVersion(file, status)) throw new FileChanged()
    return bytes.subarray(0, filled)
  })
}
