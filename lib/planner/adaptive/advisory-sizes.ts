import { readSetting, type Settings } from '../../conf/setting'
import { ADAPTIVE_ENABLED, COALESCE_ENABLED, INITIAL_PARTITION_NUM } from '../../conf/settings/adaptive-settings'
import { SHUFFLE_PARTITIONS } from '../../conf/settings/planner-settings'

/** How many partitions a shuffle writes. */
export function shufflePartitionsOf(settings: Settings): number {
  const coalesces = readSetting(settings, ADAPTIVE_ENABLED) && readSetting(settings, COALESCE_ENABLED)
  return (
    (coalesces ? readSetting(settings, INITIAL_PARTITION_NUM) : undefined) ?? readSetting(settings, SHUFFLE_PARTITIONS)
  )
}
