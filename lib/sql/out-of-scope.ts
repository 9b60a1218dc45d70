import { notImplemented } from '../data/errors/exceptions'

const REASONS = {
  streaming: 'Structured Streaming is out of scope: flintframe runs batch queries.',
  pandas: 'pandas is out of scope: use toArrow, mapInArrow, applyInArrow or collect.',
  python: 'It belongs to the Python or JVM runtime, which is out of scope.',
  connect: "It belongs to PySpark's own Spark Connect client.",
  spatial: 'Keep shapes in a binary or a string column.',
  tableFormats:
    'It needs a table format such as Delta or Iceberg. On a cluster that has one, run MERGE INTO with spark.sql.',
}

type Area = keyof typeof REASONS

/**
 * Makes PySpark's members that flintframe leaves out say why when they are reached for. They stay out of the types, so
 * that the compiler refuses them first.
 */
export function refuseMembers(target: object, owner: string, members: Partial<Record<Area, readonly string[]>>): void {
  for (const [area, names] of Object.entries(members)) {
    for (const name of names) {
      Object.defineProperty(target, name, {
        get() {
          throw notImplemented(`${owner}.${name}`, REASONS[area as Area])
        },
      })
    }
  }
}

/** A function that says why it is left out when it is called. */
export function refusedFunction(name: string, area: Area): () => never {
  return () => {
    throw notImplemented(name, REASONS[area])
  }
}
