import type { Debugger, Runtime, Session } from 'node:inspector'
import { findSourceMap } from 'node:module'
import { runInThisContext } from 'node:vm'
import type { FunctionInternals, Inspector } from '../inspector'
import { lazy } from '../lazy'

const nodeInspector = lazy<typeof import('node:inspector')>(() => require('node:inspector'))

const GROUP = 'flintframe'

/** A session on the thread's own inspector opens no port, and answers before `post` returns. */
class OwnSession {
  readonly #session: Session
  /** Values pass between the program and the inspector through this object. */
  readonly #tray: { value?: unknown } = {}
  readonly #trayId: string | undefined

  constructor() {
    this.#session = new (nodeInspector().Session)()
    this.#session.connect()
    // Under a test runner, `globalThis` is not the global object that the inspector evaluates in.
    const realGlobal = runInThisContext('globalThis') as object
    const key = Symbol.for('flintframe.inspector')
    Reflect.set(realGlobal, key, this.#tray)
    try {
      const expression = "globalThis[Symbol.for('flintframe.inspector')]"
      this.#trayId = this.#post<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression }).result.objectId
    } finally {
      Reflect.deleteProperty(realGlobal, key)
    }
  }

  inspect(fn: object): FunctionInternals {
    this.#tray.value = fn
    try {
      const { objectId } = this.#onTray('function () { return this.value }')
      const { internalProperties = [] } = this.#post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
        objectId,
        ownProperties: true,
      })
      const slots = new Map(internalProperties.map(({ name, value }) => [name, value]))
      const read = (name: string): unknown => this.#fetch(slots.get(`[[${name}]]`))
      const scopes = Array.from((read('Scopes') ?? []) as ArrayLike<{ object: Record<string, unknown> }>)
      const at = slots.get('[[FunctionLocation]]')?.value as Debugger.Location | undefined
      const target = read('TargetFunction')
      return {
        scopes: scopes.map((scope) => scope.object),
        location: { scriptId: at?.scriptId ?? '', line: at?.lineNumber ?? 0, column: at?.columnNumber ?? 0 },
        bound: target ? { target, receiver: read('BoundThis'), args: read('BoundArgs') as unknown[] } : undefined,
      }
    } finally {
      this.#tray.value = undefined
      this.#post('Runtime.releaseObjectGroup', { objectGroup: GROUP })
    }
  }

  scriptUrls(): Map<string, string> {
    const urls = new Map<string, string>()
    this.#session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url))
    this.#post('Debugger.enable', {})
    this.#post('Debugger.disable', {})
    this.#session.removeAllListeners('Debugger.scriptParsed')
    return urls
  }

  #fetch(remote: Runtime.RemoteObject | undefined): unknown {
    if (!remote) return undefined
    const { objectId, value, unserializableValue } = remote as Runtime.CallArgument
    this.#onTray('function (value) { this.value = value }', [{ objectId, value, unserializableValue }])
    return this.#tray.value
  }

  #onTray(functionDeclaration: string, args: Runtime.CallArgument[] = []): Runtime.RemoteObject {
    const call = { objectId: this.#trayId, functionDeclaration, arguments: args, objectGroup: GROUP }
    return this.#post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', call).result
  }

  #post<Reply>(method: string, parameters: object): Reply {
    let failure: Error | null = null
    let reply: unknown
    this.#session.post(method, parameters, (error, result) => {
      failure = error
      reply = result
    })
    if (failure) throw failure
    return reply as Reply
  }
}

let session: OwnSession | undefined

export const inspector: Inspector = {
  inspectFunction: (fn) => (session ??= new OwnSession()).inspect(fn),
  scriptUrls: () => session?.scriptUrls() ?? new Map(),

  originalPosition(url, line, column) {
    const entry = findSourceMap(url)?.findEntry(line - 1, column - 1)
    if (!entry || !('originalSource' in entry)) return `${url}:${line}:${column}`
    return `${entry.originalSource}:${entry.originalLine + 1}:${entry.originalColumn + 1}`
  },
}
