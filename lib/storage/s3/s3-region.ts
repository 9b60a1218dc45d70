/** A request is signed for a region. The SDK's own search for one is not used, since it ends at a metadata address. */
import { host } from '../../host/index'
import type { BucketConfig } from './s3-config'

/** `s3.eu-west-1.amazonaws.com`, its `s3-`, dual-stack, FIPS and VPC forms, and the like at Wasabi and Backblaze. */
const REGION_IN_HOST = /(?:^|\.)s3(?:-fips)?[.-](?:dualstack\.)?([a-z]{2,4}(?:-[a-z]+)+-\d+)\./

function regionOfEndpoint(endpoint: string): string | undefined {
  const { hostname } = new URL(endpoint)
  return hostname.endsWith('.r2.cloudflarestorage.com') ? 'auto' : REGION_IN_HOST.exec(hostname)?.[1]
}

function regionOfProfile(): string | undefined {
  const { AWS_CONFIG_FILE, AWS_PROFILE, HOME, USERPROFILE } = host.system.env
  const path = AWS_CONFIG_FILE || host.paths.join(HOME ?? USERPROFILE ?? '', '.aws', 'config')
  let isWanted = false
  for (const line of host.files.exists(path) ? host.files.read(path).toString().split('\n') : []) {
    const section = /^\s*\[\s*(?:profile\s+)?"?(.*?)"?\s*\]/.exec(line)?.[1]
    if (section !== undefined) isWanted = section === (AWS_PROFILE || 'default')
    // An indented line belongs to the setting above it.
    const region = isWanted ? /^region\s*=\s*([\w-]+)/.exec(line)?.[1] : undefined
    if (region) return region
  }
  return undefined
}

export function regionOf({ region, endpoint }: Pick<BucketConfig, 'region' | 'endpoint'>): string {
  const { AWS_REGION, AWS_DEFAULT_REGION } = host.system.env
  const named = region ?? (endpoint === undefined ? undefined : regionOfEndpoint(endpoint))
  return named || AWS_REGION || AWS_DEFAULT_REGION || regionOfProfile() || 'us-east-1'
}
