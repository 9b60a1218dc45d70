import assert from 'node:assert/strict'
import fc from 'fast-check'
import { DAY_TIME_INTERVAL } from '../../../dist/data/types/data-types.js'
import { toLong } from '../../../dist/data/values/long.js'
import { civilFromDays, daysFromCivil, weekdayOf } from '../../../dist/semantics/time/calendar.js'
import { formatInterval, parseInterval } from '../../../dist/semantics/time/interval-text.js'
import { formatTimestamp, parseTimestampNtz } from '../../../dist/semantics/time/iso-text.js'
import { compileFormatter, compileParser } from '../../../dist/semantics/time/datetime-patterns.js'
import { fromLocal, offsetOf, toLocal, zoneOf } from '../../../dist/semantics/time/zones.js'

const check = (...args) => fc.assert(fc.property(...args), { seed: 7, numRuns: 500 })

const anyLong = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(toLong)
/** From 1900 to 2600, which runs past the years whose offsets are asked of Intl. */
const instants = fc
  .integer({ min: -25_567 * 24, max: 230_000 * 24 })
  .map((hours) => toLong(BigInt(hours) * 3_600_000_001n))
const zones = fc.constantFrom('America/New_York', 'Australia/Lord_Howe', 'Africa/Casablanca', 'Pacific/Apia')

describe('the calendar and time zones', () => {
  it("agrees with JavaScript's Date", () => {
    check(fc.integer({ min: -1e8, max: 1e8 }), (days) => {
      const date = new Date(days * 86_400_000)
      const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()]
      assert.deepEqual(civilFromDays(days), { year, month, day })
      assert.equal(daysFromCivil(year, month, day), days)
      assert.equal(weekdayOf(days), (date.getUTCDay() + 6) % 7)
    })
  })

  it('shows the wall-clock time that Intl shows, and finds the instant again', () => {
    check(instants, zones, (micros, timeZone) => {
      const zone = zoneOf(timeZone)
      const second = Math.floor(Number(micros) / 1e6)
      assert.equal(
        formatTimestamp(toLong(BigInt(second) * 1_000_000n), zone),
        new Date(second * 1000).toLocaleString('sv', { timeZone }),
      )
      assert.equal(fromLocal(toLocal(micros, zone), zone, offsetOf(micros, zone)), micros)
    })
  })

  it('reads back the text of any timestamp or interval', () => {
    check(anyLong, (micros) => {
      assert.equal(parseTimestampNtz(formatTimestamp(micros)), micros)
      assert.equal(parseInterval(formatInterval(micros, DAY_TIME_INTERVAL), DAY_TIME_INTERVAL), micros)
    })
  })

  it('reads back what a pattern wrote', () => {
    const patterns = fc.constantFrom("yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXXXX", 'G y DDD hhmmss a SSSSSSSSS OOOO')
    check(instants, zones, patterns, (micros, id, pattern) => {
      const text = compileFormatter(pattern, 'timestamp', zoneOf(id))(micros)
      assert.equal(compileParser(pattern, 'timestamp', zoneOf('UTC'))(text), micros)
    })
  })
})
