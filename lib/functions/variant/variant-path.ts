import { SparkRuntimeException } from '../../data/errors/exceptions'
import type { VariantPath } from '../../data/variant/decode-variant'

const STEP = /\[(\d+)\]|\.([^.[]+)|\['([^']*)'\]|\["([^"]*)"\]/gy

/** Reads `$.a[0]['b c']`, and remembers the last path, which is mostly the only one. */
export function pathParser(functionName: string, use: 'read' | 'edit' | 'editMember'): (text: string) => VariantPath {
  let lastText: string | undefined
  let lastPath: VariantPath = []
  return (text) => {
    if (text === lastText) return lastPath
    const steps = [...text.slice(1).matchAll(STEP)]
    const isWhole = text[0] === '$' && steps.reduce((sum, [step]) => sum + step.length, 1) === text.length
    if (!isWhole || (use === 'editMember' && steps.length === 0)) {
      const message = `${functionName} cannot use the path '${text}'. A path is $ and then steps such as .name, ['name'] and [0].`
      throw new SparkRuntimeException(use === 'read' ? 'INVALID_VARIANT_GET_PATH' : 'INVALID_VARIANT_PATH', message)
    }
    lastText = text
    return (lastPath = steps.map(([, index, ...names]) => names.find((name) => name !== undefined) ?? Number(index)))
  }
}
