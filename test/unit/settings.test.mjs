import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { DECLARED_SETTINGS } from '../../dist/conf/settings/index.js'
import { useSession } from './planner/session.mjs'

describe('settings', () => {
  const current = useSession()
  const failsWith = (condition, text) => (error) =>
    error.getCondition().startsWith(condition) && error.message.includes(text)

  it('have defaults that their own types accept', () => {
    for (const { key, type, default: text } of DECLARED_SETTINGS.values()) {
      if (text !== null) assert.notEqual(type.parse(text), undefined, key)
    }
  })

  it('refuse a bad value, and keep the old one', () => {
    const { conf } = current.spark
    conf.set('spark.sql.files.maxPartitionBytes', '128MB')
    assert.throws(() => conf.set('spark.sql.files.maxPartitionBytes', 'lots'), failsWith('INVALID_CONF_VALUE', 'lots'))
    assert.equal(conf.get('spark.sql.files.maxPartitionBytes'), '128MB')
  })

  it('refuse a misspelt key of Spark SQL or of flintframe, and suggest the right one', () => {
    const { conf } = current.spark
    assert.throws(
      () => conf.set('spark.sql.shuffle.partition', 4),
      failsWith('NOT_IMPLEMENTED', 'spark.sql.shuffle.partitions'),
    )
    assert.throws(() => conf.set('flintframe.scheduler.inlineByte', 4), failsWith('NOT_IMPLEMENTED', 'inlineBytes'))
  })

  it('are all in docs/settings.md', () => {
    assert.doesNotThrow(() =>
      execFileSync(process.execPath, ['scripts/generate-settings.mjs', '--check'], { stdio: 'pipe' }),
    )
  })
})
