import { readSetting, type Settings } from '../../conf/setting'
import { ADAPTIVE_ENABLED } from '../../conf/settings/adaptive-settings'
import { notImplemented } from '../../data/errors/exceptions'
import { simpleString } from '../../data/types/data-types'
import type { ExplainMode } from '../../plan/backend'
import type { LogicalPlan } from '../../plan/logical'
import type { PhysicalPlan } from '../../plan/physical'
import { somePhysical } from '../../plan/physical-tree'
import type { UnresolvedPlan } from '../../plan/unresolved-plan'
import { logicalText, unresolvedText } from './logical-text'
import { partitionsText } from './partition-reasons'
import { formattedText, physicalText } from './physical-text'

/** One query at each stage of planning. */
export interface PlannedQuery {
  readonly parsed: UnresolvedPlan
  readonly analyzed: LogicalPlan
  readonly optimized: LogicalPlan
  readonly physical: PhysicalPlan
  /** What adaptive execution made of it, once it has run. */
  readonly final?: PhysicalPlan
  readonly settings: Settings
}

export function explainQuery(query: PlannedQuery, mode: ExplainMode): string {
  const section = (title: string, text: string): string => `== ${title} ==\n${text}`
  const physical = section('Physical Plan', adaptiveText(query))
  switch (mode) {
    case 'simple':
      return `${physical}\n`
    case 'formatted':
      return `${section('Physical Plan', formattedText(query.final ?? query.physical))}\n`
    case 'cost':
      return `${section('Optimized Logical Plan', logicalText(query.optimized, true))}\n${physical}\n`
    case 'partitions':
      return section('Partitions', partitionsText(query.final ?? query.physical, query.settings) + outlook(query))
    case 'extended': {
      const schema = query.analyzed.output.map(({ name, type }) => `${name}: ${simpleString(type)}`).join(', ')
      return [
        section('Parsed Logical Plan', unresolvedText(query.parsed)),
        section('Analyzed Logical Plan', `${schema}\n${logicalText(query.analyzed)}`),
        section('Optimized Logical Plan', logicalText(query.optimized)),
        physical,
      ].join('\n')
    }
    case 'codegen':
      throw notImplemented("explain('codegen')", 'It prints the Java that Spark generates; use another mode.')
  }
}

function outlook({ physical, final, settings }: PlannedQuery): string {
  const mayChange =
    !final && readSetting(settings, ADAPTIVE_ENABLED) && somePhysical(physical, ({ kind }) => kind === 'Exchange')
  return mayChange
    ? 'Adaptive execution may merge or split these. Explain the frame after collect() to see what it did.\n'
    : ''
}

function adaptiveText({ physical, final, settings }: PlannedQuery): string {
  const shuffles = somePhysical(physical, ({ kind }) => kind === 'Exchange' || kind === 'BroadcastExchange')
  if (!readSetting(settings, ADAPTIVE_ENABLED) || !shuffles) return physicalText(physical)
  const branch = (text: string): string => `+- ${text.trimEnd().replaceAll('\n', '\n   ')}\n`
  if (!final) return `AdaptiveSparkPlan isFinalPlan=false\n${branch(physicalText(physical))}`
  return `AdaptiveSparkPlan isFinalPlan=true\n${branch(`== Final Plan ==\n${physicalText(final)}`)}${branch(`== Initial Plan ==\n${physicalText(physical)}`)}`
}
