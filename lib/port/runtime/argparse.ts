/** Python's `argparse`, without subcommands or groups. */
import { REPR } from '../../data/js/printable'
import { repr } from '../../data/js/repr'
import { host } from '../../host/index'
import { ValueError } from './errors'
import { contains } from './sequences'
import type { Value } from './value'

const { basename } = host.paths

interface ParserOptions {
  readonly prog?: string
  readonly description?: string | null
  readonly usage?: string
  readonly epilog?: string
}

interface ArgumentOptions {
  readonly action?: string
  readonly nargs?: number | string
  readonly const?: unknown
  readonly default?: unknown
  readonly type?: (text: string) => unknown
  readonly choices?: Iterable<unknown>
  readonly required?: boolean
  readonly help?: string
  readonly metavar?: string
  readonly dest?: string
}

interface Argument extends ArgumentOptions {
  readonly flags: readonly string[]
  readonly dest: string
  readonly label: string
}

/** What each action that takes no text stores, and what it starts from. */
const SWITCHES: Readonly<Record<string, readonly [next: (now: Value, argument: Argument) => unknown, start: unknown]>> =
  {
    store_true: [() => true, false],
    store_false: [() => false, true],
    store_const: [(_, argument) => argument.const, null],
    count: [(now) => (now ?? 0) + 1, null],
  }

const isFlag = (text: string): boolean => /^-[^\d.]/.test(text) && !/^[^=]* /.test(text)

function countsOf({ nargs = 1, action = '' }: Argument): [least: number, most: number] {
  if (SWITCHES[action]) return [0, 0]
  return typeof nargs === 'number' ? [nargs, nargs] : [nargs === '+' ? 1 : 0, nargs === '?' ? 1 : Infinity]
}

class Namespace {
  [name: string]: Value

  [REPR](): string {
    return `Namespace(${Object.entries(this)
      .map(([name, value]) => `${name}=${repr(value)}`)
      .join(', ')})`
  }

  toString(): string {
    return this[REPR]()
  }
}

export class ArgumentParser {
  readonly #arguments: Argument[] = []

  constructor(readonly options: ParserOptions = {}) {}

  add_argument(...args: (string | ArgumentOptions)[]): void {
    const names = args.filter((arg) => typeof arg === 'string')
    const options = args.find((arg) => typeof arg !== 'string') ?? {}
    const { action = 'store', nargs = 1 } = options
    if (!SWITCHES[action] && !/^(store|append)$/.test(action))
      throw new ValueError(`the action ${action} is not supported`)
    if (!/^(\d+|[?*+])$/.test(String(nargs))) throw new ValueError(`nargs=${nargs} is not supported`)
    const flags = names.filter(isFlag)
    const flag = flags.find((name) => name.startsWith('--')) ?? flags[0]
    const dest = options.dest ?? flag?.replace(/^-+/, '').replaceAll('-', '_') ?? names[0]
    this.#arguments.push({ ...options, flags, dest, label: flags.join('/') || dest })
  }

  parse_args(argv?: readonly string[] | null): Value {
    const [values, rest] = this.parse_known_args(argv)
    return rest.length === 0 ? values : this.error(`unrecognized arguments: ${rest.join(' ')}`)
  }

  parse_known_args(argv?: readonly string[] | null): [Value, string[]] {
    const values = new Namespace()
    for (const argument of this.#arguments.filter(
      ({ dest }, i, all) => all.findIndex((each) => each.dest === dest) === i,
    )) {
      const start = argument.default ?? SWITCHES[argument.action ?? '']?.[1] ?? null
      values[argument.dest] = typeof start === 'string' && argument.type ? argument.type(start) : start
    }
    const [queue, rest, seen] = [[...(argv ?? host.system.argv.slice(2))], [] as string[], new Set<Argument>()]
    const store = (argument: Argument, texts: string[]): void => {
      seen.add(argument)
      values[argument.dest] = this.#valueOf(argument, texts, values[argument.dest])
    }
    const plain: string[] = []
    for (let text = queue.shift(); text !== undefined; text = queue.shift()) {
      if (text === '--') plain.push(...queue.splice(0))
      else if (!isFlag(text)) plain.push(text)
      else {
        const found = this.#optionIn(text, queue)
        if (found) store(...found)
        else rest.push(text, ...queue.splice(0, text.includes('=') || isFlag(queue[0] ?? '') ? 0 : 1))
      }
    }
    this.#arguments
      .filter(({ flags }) => flags.length === 0)
      .forEach((argument, i, all) => {
        const [least, most] = countsOf(argument)
        const spare = plain.length - all.slice(i + 1).reduce((sum, later) => sum + countsOf(later)[0], 0)
        const texts = plain.splice(0, Math.max(Math.min(most, spare), least))
        if (texts.length >= least && (texts.length > 0 || (most > 1 && argument.default === undefined)))
          store(argument, texts)
      })
    const isRequired = (each: Argument): boolean =>
      each.flags.length > 0 ? Boolean(each.required) : countsOf(each)[0] > 0
    const missing = this.#arguments.filter((each) => isRequired(each) && !seen.has(each)).map(({ label }) => label)
    if (missing.length > 0) this.error(`the following arguments are required: ${missing.join(', ')}`)
    return [values, [...plain, ...rest]]
  }

  print_help(): void {
    const { description, epilog } = this.options
    const lines = this.#arguments.map(({ label, help = '' }) => `  ${label.padEnd(20)}  ${help}`.trimEnd())
    console.log([this.#usage(), description, lines.join('\n'), epilog].filter(Boolean).join('\n\n'))
  }

  error(message: string): never {
    console.error(`${this.#usage()}\nerror: ${message}`)
    return host.system.exit(2)
  }

  #usage(): string {
    const { prog = basename(host.system.argv[1] ?? ''), usage } = this.options
    const parts = this.#arguments.map(({ flags, label, metavar }) =>
      flags.length > 0 ? `[${flags[0]}]` : (metavar ?? label),
    )
    return `usage: ${usage ?? [prog, ...parts].join(' ')}`
  }

  /** The option that a flag names, in full or by its start, and its texts. */
  #optionIn(text: string, queue: string[]): [Argument, string[]] | undefined {
    const named = (test: (flag: string) => boolean): Argument[] =>
      this.#arguments.filter(({ flags }) => flags.some(test))
    const [flag, attached] = text.split(/=(.*)/s)
    const candidates = [
      ...named((each) => each === flag),
      ...named((each) => flag.startsWith('--') && each.startsWith(flag)),
    ]
    if (candidates.length > 1 && !candidates[0].flags.includes(flag)) this.error(`ambiguous option: ${flag}`)
    const argument = candidates[0] ?? named((each) => each === text.slice(0, 2))[0]
    if (!argument && (text === '-h' || text === '--help')) {
      this.print_help()
      host.system.exit(0)
    }
    if (!argument) return undefined
    const [least, most] = countsOf(argument)
    if (candidates.length === 0 && most === 0) queue.unshift(`-${text.slice(2)}`)
    const own = candidates.length > 0 ? attached : most > 0 ? text.slice(2) : undefined
    const free = queue.some(isFlag) ? queue.findIndex(isFlag) : queue.length
    const texts = own === undefined ? queue.splice(0, Math.min(most, free)) : [own]
    if (texts.length < least || texts.length > most) this.error(`argument ${argument.label}: wrong number of values`)
    return [argument, texts]
  }

  #valueOf(argument: Argument, texts: readonly string[], now: Value): unknown {
    const { action = '', nargs = '?', type = String, choices, label } = argument
    if (SWITCHES[action]) return SWITCHES[action][0](now, argument)
    const items = texts.map((text) => {
      try {
        return type(text)
      } catch {
        return this.error(`argument ${label}: invalid ${type.name} value: ${repr(text)}`)
      }
    })
    const stray = items.find((item) => choices && !contains(choices, item))
    if (stray !== undefined) this.error(`argument ${label}: invalid choice: ${repr(stray)}`)
    const value = nargs === '?' ? (items[0] ?? argument.const ?? null) : items
    return action === 'append' ? [...(now ?? []), value] : value
  }
}
