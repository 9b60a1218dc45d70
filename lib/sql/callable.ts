type Class = new (...args: never[]) => unknown

/** A class that can also be called, as Python's can. */
export type Callable<C extends Class> = C & ((...args: ConstructorParameters<C>) => InstanceType<C>)

export function callable<C extends Class>(target: C): Callable<C> {
  return new Proxy(target, { apply: (_, __, args: never[]) => new target(...args) }) as Callable<C>
}
