// What an example must give when its value depends on chance, the clock or the host, and so cannot equal Spark's.
import { userInfo } from 'node:os'

const DAY_MS = 86_400_000
const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/

/** Whether a time, cut to whole `unitMs`, fell while the query ran. */
const isDuring = (ms, { started, ended }, unitMs = 1) => ms > started - unitMs - 1 && ms <= ended + 1
const itemsOf = (text) => text.slice(1, -1).split(', ').sort().join()

function isTimeNow(text, run) {
  const digits = +/:time\((\d)\)/.exec(run.schema)[1]
  if ((text.split('.')[1] ?? '').length > digits) return false
  const midnights = [run.started, run.ended].map((ms) => ms - (ms % DAY_MS))
  const sinceMidnight = Date.parse(`1970-01-01T${text}Z`)
  return midnights.some((midnight) => isDuring(midnight + sinceMidnight, run, 1000 / 10 ** digits))
}

function decryptsToItsInput(text, { sql, sparksValue, valueOf }) {
  const [, encoding, input, rest] = /(hex|base64)\(aes_encrypt\('([^']*)', (.*)\)\)/.exec(sql)
  const decrypted = valueOf(`SELECT string(aes_decrypt(un${encoding}('${text}'), ${rest}))`)
  return text.length === sparksValue.length && decrypted === input
}

/** By function: the check of our value, which is cast to a string. */
const RULES = [
  [['rand', 'random'], (text) => +text >= 0 && +text < 1],
  [['randn'], (text) => Math.abs(+text) < 8],
  [['uuid'], (text) => UUID.test(text)],
  [['shuffle'], (text, { sparksValue }) => itemsOf(text) === itemsOf(sparksValue)],
  [['aes_encrypt'], decryptsToItsInput],
  [['curdate', 'current_date'], (text, run) => isDuring(Date.parse(text), run, DAY_MS)],
  [['current_time', 'localtime'], isTimeNow],
  [
    ['current_timestamp', 'localtimestamp', 'now'],
    (text, run) => isDuring(Date.parse(`${text.replace(' ', 'T')}Z`), run),
  ],
  [['unix_timestamp'], (text, run) => isDuring(1000 * text, run, 1000)],
  [['current_user', 'session_user', 'user'], (text) => text === userInfo().username],
]

/** These read the clock or the host, even if Spark gave the same value when it was asked twice in a row. */
const READS_HOST =
  /^SELECT (current_(date|time|timestamp|user)|curdate|now|localtime(stamp)?|(session_)?user|unix_timestamp(?=\(\)))(\([\d+]*\))?$/

export function varies(example) {
  return !!example.expect.rows && (example.varies || READS_HOST.test(example.sql.at(-1)))
}

/** `run` has the times when the query `started` and `ended`, and `valueOf`, which answers another. No rule is a miss. */
export function isInRange(example, { schema, rows }, run) {
  const [, check] = RULES.find(([names]) => names.includes(example.function)) ?? []
  if (!check || schema !== example.expect.schema || rows.length !== 1 || rows[0][0] === null) return false
  return check(rows[0][0], { ...run, schema, sql: example.sql.at(-1), sparksValue: example.expect.rows[0][0] })
}
