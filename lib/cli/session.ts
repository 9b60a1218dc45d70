import { SparkSession } from '../index'
import { FileTables } from './sql/file-tables'
import { UsageError, assignmentsOf } from './usage'

/** The options that `sql` and `shell` share, for `parseArgs`. */
export const SESSION_OPTIONS = {
  table: { type: 'string', short: 't', multiple: true },
  input: { type: 'string' },
  option: { type: 'string', multiple: true },
  conf: { type: 'string', short: 'c', multiple: true },
  master: { type: 'string' },
  remote: { type: 'string' },
} as const

interface SessionFlags {
  readonly table?: readonly string[]
  readonly input?: string
  readonly option?: readonly string[]
  readonly conf?: readonly string[]
  readonly master?: string
  readonly remote?: string
}

/** Starts the session that the command line describes, with its files as views. */
export function openSession(flags: SessionFlags): FileTables {
  const { master, remote, table = [] } = flags
  if (master !== undefined && remote !== undefined) throw new UsageError('give --master or --remote, not both.')
  const [settings, options] = [assignmentsOf('--conf', flags.conf), assignmentsOf('--option', flags.option)]
  const builder = SparkSession.builder.config({ map: settings })
  if (master !== undefined) builder.master(master)
  if (remote !== undefined) builder.remote(remote)
  const files = new FileTables(builder.getOrCreate(), flags.input, options)
  for (const given of table) files.add(given)
  return files
}
