import type { Bytes } from './bytes'

export interface Output {
  /** Set on a terminal. */
  readonly isTTY?: boolean
  readonly columns?: number
  write(chunk: string | Uint8Array, done?: (error?: Error | null) => void): boolean
  write(chunk: string | Uint8Array, encoding?: string, done?: (error?: Error | null) => void): boolean
}

export interface ProgramRun {
  readonly stdout: Bytes
  /** Its exit code, or the signal that ended it. */
  readonly status: number | string
}

/** The process, and the machine around it. */
export interface System {
  /** The environment variables. Writing to it changes them. */
  readonly env: Record<string, string | undefined>
  /** The runtime, the script, and its arguments. */
  readonly argv: readonly string[]
  readonly stdout: Output
  readonly stderr: Output
  /** The platform's own object for the process, to tell when a user's function holds it. */
  readonly process: object | undefined
  readonly isWindows: boolean
  readonly processId: number
  /** `undefined` where files have no owner. */
  readonly userId: number | undefined
  /** Throws if the account has none. */
  userName(): string
  hostName(): string
  cores(): number
  /** The machine's, or the container's if that is less. */
  memoryBytes(): number
  workingFolder(): string
  temporaryFolder(): string
  /** Since the process began. Every thread reads the same clock. */
  uptimeMs(): number
  /** Whether a process of this machine still runs. */
  isAlive(processId: number): boolean
  /** Gives the function that undoes this. */
  onExit(listener: () => void): () => void
  exit(code: number): never
  /** Runs a program to its end, with no shell. Throws if it cannot start. */
  run(argv: readonly string[], input: Uint8Array, env: Readonly<Record<string, string>>): ProgramRun
}
