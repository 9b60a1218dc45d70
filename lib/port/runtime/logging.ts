/** Python's `logging`, to the standard streams. */
import { host } from '../../host/index'
import type { Output } from '../../host/system'
import { strftime } from './dates'
import { ValueError } from './errors'
import { percent } from './format'
import { str } from './text'

type Stream = Pick<Output, 'write'>

export const LOG_LEVELS: Readonly<Record<string, number>> = {
  NOTSET: 0,
  DEBUG: 10,
  INFO: 20,
  WARNING: 30,
  WARN: 30,
  ERROR: 40,
  CRITICAL: 50,
}

function levelOf(level: number | string): number {
  if (typeof level === 'string' && !Object.hasOwn(LOG_LEVELS, level)) throw new ValueError(`Unknown level: '${level}'`)
  return typeof level === 'string' ? LOG_LEVELS[level] : level
}

export class Formatter {
  constructor(
    readonly template = '%(message)s',
    readonly datefmt?: string | null,
  ) {}

  format(name: string, levelno: number, message: string): string {
    const now = new Date()
    const asctime = this.datefmt ? strftime(now, this.datefmt) : strftime(now, '%F %T,%f').slice(0, -3)
    const levelname = Object.keys(LOG_LEVELS).find((each) => LOG_LEVELS[each] === levelno) ?? `Level ${levelno}`
    // A record's place in the Python is not known here.
    const place = { filename: '?', pathname: '?', module: '?', funcName: '?', lineno: 0, threadName: 'MainThread' }
    return percent(this.template, {
      name,
      levelno,
      levelname,
      message,
      asctime,
      process: host.system.processId,
      ...place,
    })
  }
}

export class StreamHandler {
  level = 0
  formatter = new Formatter()

  constructor(readonly stream: Stream = host.system.stderr) {}

  setLevel(level: number | string): void {
    this.level = levelOf(level)
  }

  setFormatter(formatter: Formatter): void {
    this.formatter = formatter
  }
}

export class Logger {
  level = 0
  propagate = true
  readonly handlers: StreamHandler[] = []

  constructor(readonly name: string) {}

  setLevel(level: number | string): void {
    this.level = levelOf(level)
  }

  addHandler(handler: StreamHandler): void {
    this.handlers.push(handler)
  }

  debug(message: unknown, ...args: unknown[]): void {
    this.log(10, message, ...args)
  }

  info(message: unknown, ...args: unknown[]): void {
    this.log(20, message, ...args)
  }

  warning(message: unknown, ...args: unknown[]): void {
    this.log(30, message, ...args)
  }

  error(message: unknown, ...args: unknown[]): void {
    this.log(40, message, ...args)
  }

  critical(message: unknown, ...args: unknown[]): void {
    this.log(50, message, ...args)
  }

  log(level: number, message: unknown, ...args: unknown[]): void {
    const parts = this.name.split('.')
    const lineage = [this, ...parts.slice(1).map((_, i) => getLogger(parts.slice(0, -i - 1).join('.')))]
    if (this.name !== 'root') lineage.push(getLogger())
    if (level < (lineage.find((logger) => logger.level > 0)?.level ?? 0)) return
    const reached = lineage.slice(0, lineage.findIndex(({ propagate }) => !propagate) + 1 || undefined)
    const handlers = reached.flatMap((logger) => logger.handlers)
    const text = args.length > 0 ? percent(str(message), args) : str(message)
    if (handlers.length === 0 && level >= LOG_LEVELS.WARNING) console.error(text)
    for (const { stream, formatter } of handlers.filter((handler) => level >= handler.level))
      stream.write(`${formatter.format(this.name, level, text)}\n`)
  }
}

const loggers = new Map([['root', Object.assign(new Logger('root'), { level: LOG_LEVELS.WARNING })]])

export function getLogger(name?: string | null): Logger {
  const key = name || 'root'
  if (!loggers.has(key)) loggers.set(key, new Logger(key))
  return loggers.get(key) as Logger
}

interface LoggingOptions {
  readonly level?: number | string
  readonly format?: string
  readonly datefmt?: string
  readonly stream?: Stream
  readonly handlers?: readonly StreamHandler[]
  readonly force?: boolean
}

/** Sets up the root logger, unless that has been done, and gives it. */
export function basicConfig(options: LoggingOptions = {}): Logger {
  const { level, format = '%(levelname)s:%(name)s:%(message)s', datefmt, stream, handlers, force } = options
  const root = getLogger()
  if (root.handlers.length > 0 && !force) return root
  root.handlers.splice(0, Infinity, ...(handlers ?? [new StreamHandler(stream)]))
  for (const handler of root.handlers) handler.setFormatter(new Formatter(format, datefmt))
  if (level !== undefined) root.setLevel(level)
  return root
}
