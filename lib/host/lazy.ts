/** Loads a module at the first call: `lazy<typeof import('./parser')>(() => require('./parser'))`. */
export function lazy<Module>(load: () => Module): () => Module {
  let loaded: Module | undefined
  return () => (loaded ??= load())
}
