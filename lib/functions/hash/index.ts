import * as digests from './digests'
import * as rowHashes from './row-hashes'

export const HASH = [rowHashes, digests]
