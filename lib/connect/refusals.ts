import { PySparkNotImplementedError } from '../data/errors/exceptions'

const INSTEAD = {
  function: 'Use the built-in functions of F, or a function installed on the cluster through F.call_function.',
  rows: 'Use DataFrame methods, or bring the rows here with toLocalIterator() or for await.',
}

/** For whatever would need a JavaScript function to run on the cluster. */
export function needsJavaScript(feature: string, kind: keyof typeof INSTEAD): PySparkNotImplementedError {
  const message = `${feature} cannot run through Spark Connect: a cluster runs no JavaScript. ${INSTEAD[kind]}`
  return new PySparkNotImplementedError('NOT_IMPLEMENTED', `${message} A local master runs it as it is.`, {
    parameters: { feature },
  })
}
